package org.twrelay.internal.channel;

import java.util.Arrays;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.dsp.CorrelationPeak;
import org.twrelay.internal.frontend.NoiseCovariance;
import org.twrelay.internal.kernel.Kernel;
import org.twrelay.internal.kernel.Samples;
import org.twrelay.internal.plan.Pilot;
import org.twrelay.internal.plan.Plan;

/** Finds a pilot's strongest path in the timing window, by a matched filter with the antennas' powers summed. */
final class PilotCorrelator {
    final Pilot pilot;

    private final Kernel kernel;

    private final SampleBlock correlation;
    private final double[] matches;
    private int lastLag;

    PilotCorrelator(Plan plan, int terminal) {
        kernel = plan.kernel();
        pilot = new Pilot(plan.frame(), terminal);
        matches = new double[pilot.lags];
        correlation = new SampleBlock(plan.antennas(), pilot.lags, SampleFormat.CF32);
    }

    /** Writes each antenna's correlation at the best lag, and returns where the pilot starts. */
    int find(SampleBlock preamble, NoiseCovariance noise, double[] peak) {
        lastLag = bestOf(preamble, noise, 0, pilot.lags, peak);
        return pilot.earliestStart + lastLag;
    }

    /** The same, but where the last place is still a peak, with a correlation of this energy, it looks no further. */
    int findAgain(SampleBlock preamble, NoiseCovariance noise, double[] peak, double sureEnergy) {
        boolean stays = lastLag > 0
                && lastLag < pilot.lags - 1
                && bestOf(preamble, noise, lastLag - 1, 3, peak) == lastLag
                && ComplexVectors.energy(peak) > sureEnergy;
        return stays ? pilot.earliestStart + lastLag : find(preamble, noise, peak);
    }

    private int bestOf(SampleBlock preamble, NoiseCovariance noise, int firstLag, int lags, double[] peak) {
        kernel.correlate(
                preamble, pilot.earliestStart + firstLag, pilot.reference, 0, 0, pilot.length(), lags, correlation);
        Arrays.fill(matches, 0, lags, 0);
        for (int lag = 0; lag < lags; lag++) {
            for (int m = 0; m < correlation.antennas(); m++) {
                matches[lag] += Samples.power(correlation, m, lag) / noise.power(m);
            }
        }
        int best = CorrelationPeak.indexOfLargest(matches, lags);
        Samples.column(correlation, best, peak);
        return firstLag + best;
    }
}
