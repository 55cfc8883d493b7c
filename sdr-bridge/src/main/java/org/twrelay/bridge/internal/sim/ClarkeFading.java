package org.twrelay.bridge.internal.sim;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.twrelay.Frame;
import org.twrelay.internal.dsp.ComplexVectors;

/**
 * Clarke's model of terminals that move, as a sum of sinusoids. Each path is a sum of rays, and each ray turns at the
 * Doppler shift of its own angle of arrival. The sums are worked out at knots, and the channel runs straight from one
 * to the next.
 */
final class ClarkeFading implements ChannelModel {
    /** A choice: more rays fill the Doppler spectrum better, and each costs a sine and a cosine at every knot. */
    private static final int RAYS = 16;
    /** The fastest ray turns by at most this from knot to knot, which keeps the straight line within -58 dB. */
    private static final double RADIANS_PER_KNOT = 0.1;

    /** Bounds the cost where the Doppler shift is over 0.2% of the sample rate, and gives up that exactness there. */
    private static final int LEAST_KNOT_SAMPLES = 8;

    private final int antennas;
    private final int slotSamples;
    private final int knotSamples;
    /** By terminal and antenna: each ray's gain at time 0, and its turn in radians a sample. */
    private final double[][][] gains;

    private final double[][][] steps;
    /** By terminal and antenna, the channel at each knot of the slot and its guard. */
    private final double[][][] knots;

    private final double[][] middle;

    ClarkeFading(Scenario scenario, Frame frame, SplittableRandom random) {
        antennas = scenario.antennas();
        slotSamples = frame.slotSamples();
        double dopplerStep = scenario.dopplerStep();
        knotSamples = (int) Math.max(LEAST_KNOT_SAMPLES, Math.min(frame.turnSamples(), RADIANS_PER_KNOT / dopplerStep));
        gains = new double[2][antennas][2 * RAYS];
        steps = new double[2][antennas][RAYS];
        knots = new double[2][antennas][2 * (frame.turnSamples() / knotSamples + 2)];
        middle = new double[2][2 * antennas];
        for (int i = 0; i < 2; i++) {
            double deviation = scenario.channelAmplitude(i) / Math.sqrt(2 * RAYS);
            for (int m = 0; m < antennas; m++) {
                Arrays.setAll(gains[i][m], j -> deviation * random.nextGaussian());
                Arrays.setAll(steps[i][m], r -> dopplerStep * Math.cos(random.nextDouble(0, 2 * Math.PI)));
            }
        }
    }

    @Override
    public void nextSlot(long time, boolean uplink) {
        for (int i = 0; i < 2; i++) {
            for (int m = 0; m < antennas; m++) {
                double[] path = knots[i][m];
                for (int knot = 0; knot < path.length / 2; knot++) {
                    sum(i, m, time + (long) knot * knotSamples, path, knot);
                }
                sum(i, m, time + slotSamples / 2, middle[i], m);
            }
        }
    }

    @Override
    public void respond(int terminal, double frequency, double[] channel) {
        ComplexVectors.copy(middle[terminal], channel);
    }

    @Override
    public void carry(float[] in, int terminal, int antenna, int slotStart, int from, int to, float[] out) {
        double[] path = knots[terminal][antenna];
        for (int first = from; first < to; ) {
            int knot = Math.max(0, first - slotStart) / knotSamples;
            int knotStart = slotStart + knot * knotSamples;
            int end = Math.min(to, knotStart + knotSamples);
            float slopeRe = (float) (path[2 * knot + 2] - path[2 * knot]) / knotSamples;
            float slopeIm = (float) (path[2 * knot + 3] - path[2 * knot + 1]) / knotSamples;
            for (int n = first; n < end; n++) {
                float re = (float) path[2 * knot] + slopeRe * (n - knotStart);
                float im = (float) path[2 * knot + 1] + slopeIm * (n - knotStart);
                out[2 * n] += re * in[2 * n] - im * in[2 * n + 1];
                out[2 * n + 1] += re * in[2 * n + 1] + im * in[2 * n];
            }
            first = end;
        }
    }

    private void sum(int terminal, int antenna, long time, double[] to, int entry) {
        double[] rays = gains[terminal][antenna];
        double re = 0;
        double im = 0;
        for (int r = 0; r < RAYS; r++) {
            double cos = Math.cos(steps[terminal][antenna][r] * time);
            double sin = Math.sin(steps[terminal][antenna][r] * time);
            re += rays[2 * r] * cos - rays[2 * r + 1] * sin;
            im += rays[2 * r] * sin + rays[2 * r + 1] * cos;
        }
        to[2 * entry] = re;
        to[2 * entry + 1] = im;
    }
}
