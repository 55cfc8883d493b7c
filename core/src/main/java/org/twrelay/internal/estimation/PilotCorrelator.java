package org.twrelay.internal.estimation;

import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.kernel.Kernel;
import org.twrelay.internal.kernel.Samples;
import org.twrelay.internal.plan.Pilot;
import org.twrelay.internal.plan.Plan;

/** Finds a terminal's pilot within the timing window, at its strongest path. */
final class PilotCorrelator {
    final Pilot pilot;

    private final Kernel kernel;
    private final NoiseEstimator noise;
    private final SampleBlock correlation;
    private int lastLag;

    PilotCorrelator(Plan plan, int terminal, NoiseEstimator noise) {
        this.noise = noise;
        kernel = plan.kernel();
        pilot = new Pilot(plan.frame(), terminal);
        correlation = new SampleBlock(plan.antennas(), pilot.lags, SampleFormat.CF32);
    }

    /** Writes each antenna's correlation at the best lag, and returns where the pilot starts. */
    int find(SampleBlock preamble, double[] peak) {
        lastLag = bestOf(preamble, 0, pilot.lags, peak);
        return pilot.earliestStart + lastLag;
    }

    /** The same, but where the last place is still a peak, with a correlation of this energy, it looks no further. */
    int findAgain(SampleBlock preamble, double[] peak, double sureEnergy) {
        boolean stays = lastLag > 0
                && lastLag < pilot.lags - 1
                && bestOf(preamble, lastLag - 1, 3, peak) == lastLag
                && ComplexVectors.energy(peak) > sureEnergy;
        return stays ? pilot.earliestStart + lastLag : find(preamble, peak);
    }

    private int bestOf(SampleBlock preamble, int firstLag, int lags, double[] peak) {
        kernel.correlate(
                preamble, pilot.earliestStart + firstLag, pilot.reference, 0, 0, pilot.length(), lags, correlation);
        int best = 0;
        double highest = 0;
        for (int lag = 0; lag < lags; lag++) {
            double match = 0;
            for (int m = 0; m < correlation.antennas(); m++) {
                match += Samples.power(correlation, m, lag) / noise.covariance.getReal(m, m);
            }
            if (match > highest) {
                highest = match;
                best = lag;
            }
        }
        for (int m = 0; m < correlation.antennas(); m++) {
            peak[2 * m] = correlation.re(m, best);
            peak[2 * m + 1] = correlation.im(m, best);
        }
        return firstLag + best;
    }
}
