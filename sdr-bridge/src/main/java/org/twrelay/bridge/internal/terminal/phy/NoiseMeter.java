package org.twrelay.bridge.internal.terminal.phy;

import org.twrelay.Frame;
import org.twrelay.internal.dsp.Signals;
import org.twrelay.internal.frontend.FrontEnd;

/** A terminal's noise and DC offset, from the last few quiet windows, in which nobody of the link sends. */
final class NoiseMeter {
    /** One quiet window alone is 0.25 dB off, and the mean of this many 0.04 dB. */
    private static final int WINDOWS = 32;
    /** What is left out at each end of the quiet window: twice the timing error that the tracker can follow. */
    private static final int EDGE_SAMPLES = 2 * BeaconTracker.DRIFT_SAMPLES;

    private final int samples;
    private final float[] window;
    private final ToneCanceller tones;
    private final double[] powers = new double[WINDOWS];
    private final double[] meansRe = new double[WINDOWS];
    private final double[] meansIm = new double[WINDOWS];
    private long measured;
    private double power;
    private double floor;
    private double dcRe;
    private double dcIm;

    NoiseMeter(Frame frame) {
        samples = frame.quiet().length() - 2 * EDGE_SAMPLES;
        window = new float[2 * samples];
        tones = new ToneCanceller(samples);
    }

    /** The mean power a sample, without narrow lines. Bursts that recur count, and a single one does not. */
    double power() {
        return power;
    }

    /** The median of the windows' powers, which is the noise between the bursts. */
    double floor() {
        return floor;
    }

    void removeDc(float[] x, int count) {
        Signals.subtract(x, count, dcRe, dcIm);
    }

    /** Forgets the windows so far, as when they were taken at the wrong times. */
    void clear() {
        measured = 0;
    }

    /** A window that is clipped or blank says nothing of the noise, and counts only until there is another. */
    void measure(ReceiveBuffer buffer, long frameTime) {
        buffer.copy(frameTime + EDGE_SAMPLES, window, samples);
        float peak = 0;
        for (float value : window) {
            peak = Math.max(peak, Math.abs(value));
        }
        boolean spoilt = peak == 0 || peak > FrontEnd.CLIP_LEVEL;
        if (spoilt && measured > 0) {
            return;
        }
        int place = (int) (measured % WINDOWS);
        meansRe[place] = Signals.mean(window, samples, 0);
        meansIm[place] = Signals.mean(window, samples, 1);
        removeDc(window, samples);
        tones.cancel(window);
        Signals.subtract(window, samples, Signals.mean(window, samples, 0), Signals.mean(window, samples, 1));
        powers[place] = Signals.energy(window, 0, samples) / (samples - 1);
        average((int) Math.min(measured + 1, WINDOWS));
        measured += spoilt ? 0 : 1;
    }

    private void average(int count) {
        floor = ranked(powers, (count - 1) / 2, count);
        power = winsorisedMean(powers, count);
        dcRe = winsorisedMean(meansRe, count);
        dcIm = winsorisedMean(meansIm, count);
    }

    /** The largest value counts as the next, and so does the smallest. Of two, only the smaller counts. */
    private static double winsorisedMean(double[] values, int count) {
        double most = ranked(values, Math.max(0, count - 2), count);
        double least = ranked(values, 1, count);
        double sum = 0;
        for (int k = 0; k < count; k++) {
            sum += Math.min(most, Math.max(least, values[k]));
        }
        return sum / count;
    }

    /** The value that would be at this place if the first ones were sorted. */
    private static double ranked(double[] values, int rank, int count) {
        double found = Double.NEGATIVE_INFINITY;
        for (int k = 0; k < count; k++) {
            int lower = 0;
            for (int other = 0; other < count; other++) {
                lower += values[other] < values[k] ? 1 : 0;
            }
            found = lower <= rank ? Math.max(found, values[k]) : found;
        }
        return found;
    }
}
