package org.twrelay.internal.frontend;

import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.ejml.dense.row.mult.MatrixMatrixMult_ZDRM;
import org.twrelay.internal.dsp.ComplexMatrices;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.dsp.PowerIteration;

/**
 * The directions from which bursts have come, for interference rejection combining. Most quiet windows miss an
 * interferer that sends only now and then, while most payloads do not, so its null has to outlast the window.
 */
final class BurstMemory {
    /** Each null costs an antenna, and the two terminals need one between them. A lab has few loud neighbours. */
    private static final int MOST_DIRECTIONS = 4;

    /** One direction holds this share of a burst. White noise on two antennas has little over half in any one. */
    private static final double LEAST_SHARE = 0.75;

    /** With that share, each product leaves a third of what lies off the direction, and these leave -76 dB. */
    private static final int POWER_ITERATIONS = 8;

    /** The squared cosine from which two bursts are from one source. Unrelated ones reach it in 0.1% at M = 4. */
    private static final double SAME_SOURCE = 0.9;

    /** 30 dB over the steady noise makes a null of 60 dB. More would only let a damaged sample swamp the rest. */
    private static final double LOUDEST = 1e3;

    /** A source that is on for a tenth of the time shows in a window of six or so, and this spans several of those. */
    private static final int AVERAGED_WINDOWS = 32;

    /** Such a source stays out of this many windows in a row once in a billion, and one of 2% once in fifty. */
    private static final int KEPT_WINDOWS = 128;

    private final double[][] directions;

    /** Each one's mean over all windows, silent ones too, and the windows since it was heard. */
    private final double[] powers;

    private final int[] ages;

    /**
     * Whether each has been heard twice. Until then it is nulled only with an antenna that is spare, which is cheap.
     */
    private final boolean[] confirmed;

    private final int spareAntennas;
    private final ZMatrixRMaj excess;
    private final ZMatrixRMaj direction;
    private final PowerIteration iteration;

    BurstMemory(int antennas) {
        directions = new double[Math.min(MOST_DIRECTIONS, antennas - 1)][2 * antennas];
        powers = new double[directions.length];
        confirmed = new boolean[directions.length];
        spareAntennas = antennas - 2;
        ages = new int[directions.length];
        excess = new ZMatrixRMaj(antennas, antennas);
        direction = new ZMatrixRMaj(antennas, 1);
        iteration = PowerIteration.of(excess);
    }

    /** Call it once for each window. */
    void age() {
        for (int k = 0; k < powers.length; k++) {
            powers[k] *= ages[k]++ < KEPT_WINDOWS ? 1 - 1.0 / AVERAGED_WINDOWS : 0;
        }
    }

    /** Takes a window's covariance that is far over the steady one. Returns false unless it has a single direction. */
    boolean learn(ZMatrixRMaj window, ZMatrixRMaj steady) {
        CommonOps_ZDRM.subtract(window, steady, excess);
        double power = iteration.runFromLargestDiagonal(excess, direction.data, POWER_ITERATIONS);
        if (directions.length == 0 || !(power > LEAST_SHARE * ComplexMatrices.trace(excess))) {
            return false;
        }
        int place = placeFor(direction.data);
        ComplexVectors.copy(direction.data, directions[place]);
        confirmed[place] = powers[place] > 0;
        powers[place] += Math.min(power / AVERAGED_WINDOWS, LOUDEST * ComplexMatrices.trace(steady));
        ages[place] = 0;
        return true;
    }

    /** Writes the steady covariance with the bursts' mean added, and returns true, if there are any. */
    boolean addTo(ZMatrixRMaj steady, ZMatrixRMaj sum) {
        boolean any = false;
        for (int k = 0; k < powers.length; k++) {
            if (powers[k] > 0 && (confirmed[k] || k < spareAntennas)) {
                if (!any) {
                    sum.setTo(steady);
                }
                any = true;
                ComplexVectors.copy(directions[k], direction.data);
                MatrixMatrixMult_ZDRM.multAddTransB(powers[k], 0, direction, direction, sum);
            }
        }
        return any;
    }

    /** That of the same source, which may have moved a little, or else the weakest one's, emptied. */
    private int placeFor(double[] heard) {
        int weakest = 0;
        for (int k = 0; k < powers.length; k++) {
            if (powers[k] > 0 && ComplexVectors.correlation(heard, directions[k]) > SAME_SOURCE) {
                return k;
            }
            weakest = powers[k] < powers[weakest] ? k : weakest;
        }
        powers[weakest] = 0;
        return weakest;
    }
}
