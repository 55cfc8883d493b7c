package org.twrelay.internal.channel;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.dsp.LeastSquares;

/**
 * One terminal's channel between this sounding and the next. An autoregressive model, fitted by exponentially weighted
 * least squares and shared by the antennas, gives the next sounding. Lagrange's cubic through that and the last three
 * gives the times before it.
 *
 * <p>A carrier offset turns each sounding as a whole, which would hide the pattern. So each is first turned to match
 * the one before. Where the past does not predict the channel, the last sounding stands.
 */
final class ChannelPredictor {
    /** Two pairs of poles, for the two horns of Clarke's Doppler spectrum. */
    private static final int ORDER = 4;

    /** The model is learnt over 60 frames, about a second of walking, and judged over the last 10. */
    private static final double MEMORY = 1 - 1.0 / 60;

    private static final double ERROR_MEMORY = 0.9;

    /** As many as there are weights. */
    private static final int LEAST_LESSONS = ORDER;

    /** A move of 8 times the usual power comes once in 3,000 frames at one antenna, so it is a new channel. */
    private static final double JUMP = 8;

    /** Unless it is so small a share of the channel's power that it costs under a tenth of a decibel. */
    private static final double LEAST_JUMP = 0.02;

    /** A prediction is used while its error costs up to 0.7 dB, and is under half of the last sounding's. */
    private static final double USEFUL_ERROR = 0.15;

    private static final double USEFUL_GAIN = 0.5;

    /** So few missing soundings, as for a calibration, are bridged with the predictions. */
    private static final int MOST_MISSING = 2;

    /** As if the soundings had noise at -50 dB, which keeps the weights small on a channel that stands still. */
    private static final double LOADING = 1e-5;

    /** The newest first. */
    private final double[][] past;

    private final double[] next;
    private final double[] products = new double[ORDER * ORDER];
    private final LeastSquares<DMatrixRMaj> model = LeastSquares.real(ORDER, 1);
    private long lastFrame = Long.MIN_VALUE / 2;
    private int held;
    private long lessons;
    private double meanPower;
    private double errorSum;
    private double holdingErrorSum;
    private double errorWeight;

    /** For channels of this many complex entries. */
    ChannelPredictor(int entries) {
        past = new double[ORDER][2 * entries];
        next = new double[2 * entries];
    }

    /** Takes a frame's sounding, and turns it in place. One that is not trusted teaches nothing. */
    void update(long frame, double[] channel, boolean trusted) {
        long missing = frame - lastFrame - 1;
        lastFrame = frame;
        if (missing < 0 || missing > (isUseful() ? MOST_MISSING : 0)) {
            held = 0;
        }
        for (int k = 0; held > 0 && k < missing; k++) {
            push(next);
        }
        double power = ComplexVectors.energy(channel);
        meanPower = held == 0 ? power : ERROR_MEMORY * meanPower + (1 - ERROR_MEMORY) * power;
        if (held > 0) {
            double re = ComplexVectors.innerRe(channel, past[0]);
            double im = ComplexVectors.innerIm(channel, past[0]);
            double length = Math.sqrt(re * re + im * im) + Double.MIN_NORMAL;
            ComplexVectors.scale(channel, re / length, im / length);
            double error = distance(channel, next);
            double holdingError = distance(channel, past[0]);
            double jump = LEAST_JUMP + JUMP * holdingErrorSum / errorWeight;
            if (errorWeight > 0 && Math.min(error, holdingError) > jump) {
                // It still counts for something, or a channel that starts to move would be new for ever.
                score(jump, jump);
                held = 0;
            } else if (held == ORDER && missing == 0 && trusted) {
                if (lessons >= LEAST_LESSONS) {
                    score(error, holdingError);
                }
                learn(channel);
            }
        }
        push(channel);
    }

    boolean isUseful() {
        return held == ORDER
                && errorWeight > 1
                && errorSum < USEFUL_ERROR * errorWeight
                && errorSum < USEFUL_GAIN * holdingErrorSum;
    }

    /** Writes the channel this share of a frame after the last sounding. */
    void at(double frames, double[] channel) {
        ComplexVectors.copy(past[0], channel);
        if (isUseful()) {
            double t = frames;
            ComplexVectors.scale(channel, (1 - t) * (t + 1) * (t + 2) / 2);
            ComplexVectors.addScaled(next, shareOfNext(t), 0, channel);
            ComplexVectors.addScaled(past[1], -(1 - t) * t * (t + 2) / 2, 0, channel);
            ComplexVectors.addScaled(past[2], (1 - t) * t * (t + 1) / 6, 0, channel);
        }
    }

    /** The power of the error to expect for that time, over the channel's; 0 where nothing is predicted. */
    double errorAt(double frames) {
        return isUseful() ? shareOfNext(frames) * shareOfNext(frames) * errorSum / errorWeight : 0;
    }

    private static double shareOfNext(double t) {
        return t * (t + 1) * (t + 2) / 6;
    }

    private double distance(double[] x, double[] y) {
        return ComplexVectors.distanceSquared(x, y) / meanPower;
    }

    private void score(double error, double holdingError) {
        errorSum = ERROR_MEMORY * errorSum + error;
        holdingErrorSum = ERROR_MEMORY * holdingErrorSum + holdingError;
        errorWeight = ERROR_MEMORY * errorWeight + 1;
    }

    /** Rays come from all sides alike, so the best weights are real. */
    private void learn(double[] channel) {
        for (int j = 0; j < ORDER; j++) {
            model.projections.data[j] =
                    MEMORY * model.projections.data[j] + ComplexVectors.innerRe(past[j], channel) / meanPower;
            for (int k = 0, at = j * ORDER; k <= j; k++, at++) {
                products[at] = MEMORY * products[at] + ComplexVectors.innerRe(past[j], past[k]) / meanPower;
                model.gram.data[at] = (j == k ? 1 + LOADING : 1) * products[at];
                model.gram.data[k * ORDER + j] = model.gram.data[at];
            }
        }
        model.solve();
        lessons++;
    }

    private void push(double[] channel) {
        double[] oldest = past[ORDER - 1];
        System.arraycopy(past, 0, past, 1, ORDER - 1);
        past[0] = oldest;
        ComplexVectors.copy(channel, oldest);
        held = Math.min(held + 1, ORDER);
        ComplexVectors.copy(oldest, next);
        if (held == ORDER && lessons >= LEAST_LESSONS) {
            Arrays.fill(next, 0);
            for (int k = 0; k < ORDER; k++) {
                ComplexVectors.addScaled(past[k], model.solution.data[k], 0, next);
            }
        }
    }
}
