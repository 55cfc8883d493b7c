package org.twrelay.internal.channel;

import java.util.Arrays;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.dsp.ComplexMatrices;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.frame.LinkReport;
import org.twrelay.internal.frame.Waveform;
import org.twrelay.internal.frontend.NoiseCovariance;
import org.twrelay.internal.kernel.Kernel;
import org.twrelay.internal.kernel.Samples;
import org.twrelay.internal.plan.Band;
import org.twrelay.internal.plan.Plan;

/** Reads a report through multipath with a linear MMSE equaliser, which also matches the pulse and combines. */
final class ReportEqualiser {
    /** The pulse's own 12 samples, and the 8 lags of the shortest fit. */
    private static final int REACH = 20;

    private static final int TAPS = 2 * REACH + 1;

    private final Kernel kernel;
    private final LinkReport report;

    /** For each point of the band, the pulse's amplitude there, turned as at each tap. */
    private final double[][] tones;

    private final double[] filter = new double[2 * TAPS];
    private final double[][] whitened;
    private final double[] gains;
    private final SampleBlock taps = new SampleBlock(1, Samples.padded(TAPS), SampleFormat.CF32);
    private final SampleBlock heard;
    private final SampleBlock filtered;
    private final float[] symbols;

    ReportEqualiser(Plan plan, LinkReport report) {
        this.report = report;
        kernel = plan.kernel();
        Band band = plan.band();
        tones = ComplexMatrices.conjugatedRows(ComplexMatrices.fourier(band.frequencies(), -REACH, TAPS), TAPS);
        for (int k = 0; k < tones.length; k++) {
            ComplexVectors.scale(tones[k], Math.sqrt(band.weight(k)));
        }
        whitened = new double[band.points()][2 * plan.antennas()];
        gains = new double[band.points()];
        filtered = new SampleBlock(1, Waveform.SAMPLES_PER_SYMBOL * report.symbols(), SampleFormat.CF32);
        heard = new SampleBlock(1, filtered.capacity() + taps.capacity(), SampleFormat.CF32);
        symbols = new float[2 * report.symbols()];
    }

    /** Takes the channels of a pilot that starts at this sample. */
    void read(SampleBlock preamble, int pilotStart, double[][] channels, NoiseCovariance noise) {
        int first = pilotStart + Waveform.PULSE_HALF_SAMPLES + Waveform.SAMPLES_PER_SYMBOL * Waveform.PILOT_SYMBOLS;
        for (int k = 0; k < gains.length; k++) {
            ComplexVectors.copy(channels[k], whitened[k]);
            noise.solve(whitened[k]);
            gains[k] = 1 / (1 + ComplexVectors.innerRe(channels[k], whitened[k]));
        }
        Arrays.fill(symbols, 0);
        for (int m = 0; m < preamble.antennas(); m++) {
            Arrays.fill(filter, 0);
            for (int k = 0; k < gains.length; k++) {
                ComplexVectors.addScaled(
                        tones[k], gains[k] * whitened[k][2 * m], gains[k] * whitened[k][2 * m + 1], filter);
            }
            for (int l = 0; l < TAPS; l++) {
                taps.set(0, l, (float) filter[2 * l], (float) filter[2 * l + 1]);
            }
            for (int n = 0; n < filtered.capacity() + TAPS; n++) {
                heard.set(0, n, preamble.re(m, first - REACH + n), preamble.im(m, first - REACH + n));
            }
            kernel.correlate(heard, 0, taps, 0, 0, taps.capacity(), filtered.capacity(), filtered);
            for (int j = 0; j < symbols.length; j += 2) {
                symbols[j] += filtered.re(0, j / 2 * Waveform.SAMPLES_PER_SYMBOL);
                symbols[j + 1] += filtered.im(0, j / 2 * Waveform.SAMPLES_PER_SYMBOL);
            }
        }
        report.decode(symbols);
    }
}
