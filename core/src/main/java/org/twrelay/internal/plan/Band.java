package org.twrelay.internal.plan;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.twrelay.Frame;
import org.twrelay.internal.frame.Waveform;

/** The frequencies at which the relay solves, each with its share of the terminals' power. It never changes. */
public final class Band {
    /** The one point of a relay that takes its channels to be flat. */
    public static final Band FLAT = new Band(new double[] {0}, new double[] {1}, 1);

    /** A spectrum is averaged over one part in this many of the rate, and that is also the coarsest grid. */
    private static final int LEAST_GRID = 64;

    /** Against the usual power of a frequency: what our own pulse, and what a pilot from elsewhere, has to have. */
    private static final double LEAST_PULSE_POWER = 0.01;

    private static final double LEAST_PILOT_POWER = 0.1;
    /** Of the coarsest grid: the fewest that show a slope and a curve. */
    private static final int LEAST_POINTS = 3;

    private final double[] frequencies;
    private final double[] weights;
    private final double spacing;

    private Band(double[] frequencies, double[] powers, double spacing) {
        this.frequencies = frequencies;
        this.spacing = spacing;
        double total = Arrays.stream(powers).sum();
        weights = Arrays.stream(powers).map(power -> power / total).toArray();
    }

    /**
     * Where both of a frame's pilots have energy, on a grid twice as fine as a filter of this length resolves.
     *
     * @throws IllegalArgumentException if that is next to nowhere
     */
    public static Band of(Frame frame, int taps) {
        int grid = Math.max(LEAST_GRID, 2 * (taps - 1));
        boolean ours = frame.sounding() == Frame.Sounding.PILOT;
        double[] first = spectrum(ours ? Waveform.burst(new float[] {1, 0}) : frame.pilotSamples(0), grid);
        double[] second = ours ? first : spectrum(frame.pilotSamples(1), grid);
        int[] kept = IntStream.range(0, grid)
                .filter(k -> Math.min(first[k], second[k]) > (ours ? LEAST_PULSE_POWER : LEAST_PILOT_POWER))
                .toArray();
        if (kept.length < LEAST_POINTS * grid / LEAST_GRID) {
            throw new IllegalArgumentException(
                    "the two pilots share next to none of the band; give pilots that cover the same"
                            + " frequencies, or use a blind sounding");
        }
        return new Band(
                IntStream.of(kept).mapToDouble(k -> (double) k / grid - 0.5).toArray(),
                IntStream.of(kept).mapToDouble(k -> first[k] + second[k]).toArray(),
                1.0 / grid);
    }

    /** The middles of this many stretches that each hold the same power. */
    public double[] quantiles(int count) {
        double[] found = new double[count];
        double below = 0;
        for (int k = 0, q = 0; k < points(); below += weights[k++]) {
            for (; q < count && (q + 0.5) / count <= below + weights[k]; q++) {
                found[q] = frequencies[k] + spacing * (((q + 0.5) / count - below) / weights[k] - 0.5);
            }
        }
        return found;
    }

    public int points() {
        return frequencies.length;
    }

    /** In cycles a sample, rising. */
    public double frequency(int point) {
        return frequencies[point];
    }

    /** A copy of all of them. */
    public double[] frequencies() {
        return frequencies.clone();
    }

    /** The weights add up to 1. */
    public double weight(int point) {
        return weights[point];
    }

    /** All of them: the band's own array, not a copy. */
    public double[] weights() {
        return weights;
    }

    /** The distance from a point to the next, unless a gap lies between them. */
    public double spacing() {
        return spacing;
    }

    /** From the autocorrelation, scaled so that the frequencies which hold the power are about 1. */
    private static double[] spectrum(float[] x, int grid) {
        double[] spectrum = new double[grid];
        for (int lag = 0; lag < Math.min(x.length / 2, 4 * LEAST_GRID); lag++) {
            double re = 0;
            double im = 0;
            for (int j = 2 * lag, before = 0; j < x.length; j += 2, before += 2) {
                re += x[j] * x[before] + x[j + 1] * x[before + 1];
                im += x[j + 1] * x[before] - x[j] * x[before + 1];
            }
            double angle = Math.PI * lag / LEAST_GRID;
            double window = lag == 0 ? 1 : 2 * Math.sin(angle) / angle;
            for (int k = 0; k < grid; k++) {
                double phase = 2 * Math.PI * lag * ((double) k / grid - 0.5);
                spectrum[k] += window * (re * Math.cos(phase) + im * Math.sin(phase));
            }
        }
        double usual = Arrays.stream(spectrum).map(power -> power * power).sum()
                / Arrays.stream(spectrum).sum();
        return Arrays.stream(spectrum).map(power -> power / usual).toArray();
    }
}
