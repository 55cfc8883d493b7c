package org.twrelay.internal.frontend;

import java.util.stream.IntStream;
import org.twrelay.Frame;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.dsp.CorrelationPeak;
import org.twrelay.internal.kernel.Kernel;
import org.twrelay.internal.kernel.Samples;
import org.twrelay.internal.kernel.SkewFilter;
import org.twrelay.internal.plan.Pilot;

/**
 * How late each antenna receives, against the mean of them all: time-delay estimation by cross-correlation.
 *
 * <p>Each antenna is correlated with the pilot or, blindly, with the loudest antenna. A terminal's own timing is common
 * to all antennas and drops out. Measurements are averaged by their quality, so a faded antenna keeps what it knew.
 */
final class SkewEstimator {
    /** Lags searched to each side, beyond the timing window: all that the filter can correct, and a peak's flank. */
    private static final int SEARCH = SkewFilter.MAX_SKEW_SAMPLES + 2;

    /** Skew does not move, so after this many soundings only one frame in as many is measured. */
    private static final int SETTLED = 32;

    /** An average over as many soundings. */
    private static final double MEMORY = 0.97;

    /** An SNR of -5 dB, under which the peak may be the noise's; and one of 20 dB, which is as good as any. */
    private static final double LEAST_COHERENCE = 0.25;

    private static final double MOST_COHERENCE = 0.99;

    /** In samples. */
    final double[] skews;

    private final Kernel kernel;
    private final int antennas;
    private final boolean pilot;
    private final int lags;
    private final int quietStart;
    private final int quietLength;
    private final int[] starts = new int[2];
    private final int[] lengths = new int[2];
    private final Pilot[] pilots;
    private final SampleBlock correlation;
    private final float[] row;
    private final CorrelationPeak peak = new CorrelationPeak();
    private final double[] confidence;
    private final double[] measured;
    private final double[] quality;
    private final double[] variance;
    private long soundings;
    private long frames;

    SkewEstimator(Kernel kernel, int antennas, Frame frame) {
        this.kernel = kernel;
        this.antennas = antennas;
        pilot = frame.hasPilots();
        pilots = IntStream.range(0, pilot ? 2 : 0)
                .mapToObj(i -> new Pilot(frame, i))
                .toArray(Pilot[]::new);
        lags = 2 * (SEARCH + (pilot ? frame.timingWindow() : 0)) + 1;
        quietStart = frame.quiet().start();
        quietLength = frame.quiet().length();
        for (int i = 0; i < 2; i++) {
            starts[i] = frame.soundingWindow(i).start();
            lengths[i] = frame.sounding() == Frame.Sounding.KNOWN
                    ? pilots[i].length()
                    : frame.soundingWindow(i).length();
        }
        correlation = new SampleBlock(antennas, lags, SampleFormat.CF32);
        row = new float[2 * lags];
        skews = new double[antennas];
        confidence = new double[antennas];
        measured = new double[antennas];
        quality = new double[antennas];
        variance = new double[antennas];
    }

    /** Takes the preamble of a frame as it was received. */
    void update(SampleBlock preamble) {
        if (soundings >= SETTLED && frames++ % SETTLED != 0) {
            return;
        }
        for (int i = 0; i < 2; i++) {
            if (measure(preamble, i)) {
                absorb();
                soundings++;
            }
        }
    }

    /** Returns whether at least two antennas heard the terminal. */
    private boolean measure(SampleBlock preamble, int i) {
        for (int m = 0; m < antennas; m++) {
            variance[m] = Samples.variance(preamble, m, starts[i], lengths[i]);
        }
        double referenceEnergy;
        if (pilot) {
            int from = Math.max(0, pilots[i].earliestStart - SEARCH);
            kernel.correlate(preamble, from, pilots[i].reference, 0, 0, pilots[i].length(), lags, correlation);
            referenceEnergy = pilots[i].energy;
        } else {
            int loudest = CorrelationPeak.indexOfLargest(variance, antennas);
            int length = lengths[i] - 2 * SEARCH;
            kernel.correlate(preamble, starts[i], preamble, loudest, starts[i] + SEARCH, length, lags, correlation);
            referenceEnergy = variance[loudest] * length;
        }
        int hearing = 0;
        for (int m = 0; m < antennas; m++) {
            Samples.read(correlation, m, 0, row);
            peak.find(row);
            double coherence = Math.min(MOST_COHERENCE, peak.power() / (referenceEnergy * variance[m] * lengths[i]));
            double noise = Samples.variance(preamble, m, quietStart, quietLength);
            boolean hears = coherence > LEAST_COHERENCE && variance[m] > 2 * noise;
            measured[m] = peak.lag();
            quality[m] = hears ? coherence / (1 - coherence) : 0;
            hearing += hears ? 1 : 0;
        }
        return hearing >= 2;
    }

    private void absorb() {
        // Antennas whose skew is already known fix the terminal's timing; at first, all count alike.
        double common = 0;
        double total = 0;
        for (int m = 0; m < antennas; m++) {
            double weight = quality[m] * (confidence[m] + 1e-6) / (quality[m] + confidence[m] + 1e-6);
            common += weight * (measured[m] - skews[m]);
            total += weight;
        }
        common /= total;
        double mean = 0;
        for (int m = 0; m < antennas; m++) {
            if (quality[m] > 0) {
                confidence[m] = MEMORY * confidence[m] + quality[m];
                skews[m] += quality[m] / confidence[m] * (measured[m] - common - skews[m]);
            }
            mean += skews[m] / antennas;
        }
        for (int m = 0; m < antennas; m++) {
            skews[m] -= mean;
        }
    }
}
