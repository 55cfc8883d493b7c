package org.twrelay.bridge.internal.uhd;

import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.dsp.CorrelationPeak;
import org.twrelay.internal.dsp.Decibels;
import org.twrelay.internal.dsp.Signals;
import org.twrelay.internal.kernel.Kernels;
import org.twrelay.internal.kernel.Samples;

/**
 * How a known signal came back on one antenna, from the peak of a matched filter.
 *
 * @param snr the signal over everything else in its stretch of the capture
 */
record ChannelResponse(double delaySamples, double gainRe, double gainIm, double snr) {
    /** The capture starts the sounder's early lags before the signal was sent, and is longer by all its lags. */
    static ChannelResponse of(SampleBlock capture, int antenna, SampleBlock sent, int row) {
        int length = sent.length();
        SampleBlock correlation = new SampleBlock(capture.antennas(), ChannelSounder.LAGS, SampleFormat.CF32);
        float[] signalSent = new float[2 * length];
        Samples.read(sent, row, 0, signalSent);
        Signals.subtract(signalSent, length, Signals.mean(signalSent, length, 0), Signals.mean(signalSent, length, 1));
        SampleBlock centred = Samples.blockOf(1, signalSent);
        Kernels.named("auto").correlate(capture, 0, centred, 0, 0, length, ChannelSounder.LAGS, correlation);
        CorrelationPeak peak = new CorrelationPeak();
        float[] lags = new float[2 * ChannelSounder.LAGS];
        Samples.read(correlation, antenna, 0, lags);
        peak.find(lags);

        double energy = Signals.energy(signalSent, 0, length);
        double signal = peak.power() / energy / length;
        double all = Samples.variance(capture, antenna, (int) Math.max(0, Math.round(peak.lag())), length);
        double snr = signal / Math.max(all - signal, 1e-6 * signal + Double.MIN_NORMAL);
        return new ChannelResponse(peak.lag() - ChannelSounder.EARLY_LAGS, peak.re() / energy, peak.im() / energy, snr);
    }

    double gainDb() {
        return Decibels.of(ComplexVectors.squared(gainRe, gainIm));
    }

    double phaseDegrees() {
        return Math.toDegrees(Math.atan2(gainIm, gainRe));
    }

    /** The size of the difference in complex gain, relative to the other's. */
    double differenceFrom(ChannelResponse other) {
        return Math.hypot(gainRe - other.gainRe, gainIm - other.gainIm) / Math.hypot(other.gainRe, other.gainIm);
    }
}
