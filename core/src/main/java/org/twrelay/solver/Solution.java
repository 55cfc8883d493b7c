package org.twrelay.solver;

import org.twrelay.internal.Require;

/** The answer to a {@link Problem}, written in place by a {@link Solver}. One thread owns it at a time. */
public final class Solution {
    private final RelayMatrix matrix;
    Status status = Status.INVALID;
    double power;
    double lowerBound;
    double excess = Double.NaN;
    double peakAntennaPower;
    boolean fellBack;
    final double[] sinr = new double[2];
    final double[] sinrLimit = new double[2];

    public Solution(int antennas) {
        matrix = new RelayMatrix(Require.antennas(antennas));
    }

    public Status status() {
        return status;
    }

    /** A, which is zero where the status has no matrix. */
    public RelayMatrix matrix() {
        return matrix;
    }

    /** The relay's transmit power with A. */
    public double power() {
        return power;
    }

    /** A proven bound: no matrix meets the (possibly lowered) targets with less power. */
    public double lowerBound() {
        return lowerBound;
    }

    /**
     * For a matrix that was {@linkplain Judge judged}: its power over the least with which any matrix gives the same
     * SINRs, or the targets where those are lower. Otherwise NaN.
     */
    public double excess() {
        return matrix.isDense() ? excess : Double.NaN;
    }

    /** The linear SINR that A gives at terminal 0 or 1. */
    public double sinr(int terminal) {
        return sinr[terminal];
    }

    /** The linear SINR that the link to terminal 0 or 1 approaches as the relay's power grows without end. */
    public double sinrLimit(int terminal) {
        return sinrLimit[terminal];
    }

    /** Whether the exact method stood in for a homotopy that could not finish. */
    public boolean fellBack() {
        return fellBack;
    }

    /** For a matrix that is only one frequency of a filter: takes on the filter's status, since its proof is lost. */
    public void becomePartOf(Status filter) {
        if (filter.hasMatrix()) {
            status = filter;
        } else {
            setNoMatrix(filter);
        }
    }

    void setNoMatrix(Status why) {
        status = why;
        power = 0;
        lowerBound = 0;
        peakAntennaPower = 0;
        sinr[0] = 0;
        sinr[1] = 0;
        matrix.setIdentity(0);
    }
}
