package org.twrelay.bridge.internal.terminal.phy;

import static org.twrelay.internal.kernel.Kernels.SIMD;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.Complex_F64;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.dsp.CorrelationPeak;
import org.twrelay.internal.dsp.GramSchmidt;
import org.twrelay.internal.dsp.Signals;
import org.twrelay.internal.frame.Waveform;

/**
 * Finds the relay's beacon by differential correlation, and then follows its timing by the correlation's peak and its
 * carrier by a Gauss-Newton step on each beacon.
 */
final class BeaconTracker {
    /** The search for each beacon stays within this. Clocks 100 ppm apart move it by 3 in 30,000 samples. */
    static final int DRIFT_SAMPLES = 4;

    static final int BURST_SAMPLES = Waveform.burstSamples(Waveform.BEACON_SYMBOLS);
    private static final int SPS = Waveform.SAMPLES_PER_SYMBOL;
    /** The paths, in symbols to each side, that the carrier's fit takes in. Each uses up one of its rows. */
    private static final int PATH_REACH = 3;
    /** Left out at each end of a part, where the pulses of the next antenna's part reach in. */
    private static final int EDGE_SYMBOLS = 2;

    private static final int ROWS = Waveform.BEACON_PART_SYMBOLS - 2 * EDGE_SYMBOLS;
    /** In standard deviations of what noise gives, which passes it at exp(-4.3²), or 1 in 10^8, of the positions. */
    private static final double LEAST_ACQUISITION_MATCH = 4.3;
    /** About ten searches add up, which finds a beacon under the noise. More would smear one that drifts. */
    private static final float MEMORY = 0.9f;
    /** Noise gives about 0.03, and a beacon at 0 dB 0.6. */
    private static final double LEAST_TRACKING_MATCH = 0.15;
    /** In radians a sample. Half of it turns a part of the beacon by 0.32, which costs its match under 1%. */
    private static final double OFFSET_STEP = 0.01;
    /** To each side, which reaches 5% of the sample rate: 20 ppm of 2.4 GHz at 1 MS/s. */
    private static final int OFFSET_STEPS = 32;
    /** A choice between the offset's scatter and how soon it follows an oscillator that drifts. */
    private static final int AVERAGED_BEACONS = 16;

    /** The carrier offset as received, in radians a sample. */
    double offset;

    private final float[] symbols = Waveform.symbols(Waveform.Code.BEACON, Waveform.BEACON_SYMBOLS);
    /** A calibration pilot is as long as the beacon. */
    private final float[] calibrationSymbols = Waveform.calibrationSymbols();

    /** The filter that is matched to the beacon's phase steps. */
    private final float[] stepFilter = new float[2 * (SPS * (Waveform.BEACON_SYMBOLS - 2) + 1)];

    private final float[] pulse = Waveform.burst(new float[] {1f / SPS, 0});
    private final float[] latest;
    private final float[] filtered;
    /** The match so far, by the position in the frame on the terminal's clock. */
    private final float[] sums;

    private double sumVariance;
    private final Complex_F64 sum = new Complex_F64();
    private final double[][][] bases =
            IntStream.range(0, Waveform.BEACON_PARTS).mapToObj(this::basis).toArray(double[][][]::new);
    private final double[] heard = new double[2 * ROWS];
    private final double[] slope = new double[2 * ROWS];
    private final double[] matches = new double[2 * DRIFT_SAMPLES];
    private final double[] byOffset = new double[2 * OFFSET_STEPS + 1];
    private int averaged;
    private double averagedTrust;

    BeaconTracker(int periodSamples) {
        filtered = new float[2 * (periodSamples + BURST_SAMPLES)];
        sums = new float[2 * periodSamples];
        latest = new float[2 * periodSamples];
        float[] steps = symbols.clone();
        toPhaseSteps(steps, Waveform.BEACON_SYMBOLS - 1, 1);
        for (int j = 0, at = stepFilter.length - 2; at >= 0; j += 2, at -= 2 * SPS) {
            stepFilter[at] = steps[j];
            stepFilter[at + 1] = -steps[j + 1];
        }
    }

    /**
     * Returns where the beacon's burst starts in a frame's worth of samples, or -1. It matches the phase steps from
     * symbol to symbol, which a carrier offset only turns and a change of antenna leaves alone.
     */
    int acquire(float[] samples, long time) {
        int positions = sums.length / 2;
        int count = positions + SPS * Waveform.BEACON_SYMBOLS;
        filter(samples, count);
        toPhaseSteps(filtered, count - SPS, SPS);
        int taps = stepFilter.length / 2;
        SIMD.convolve(filtered, count, taps - 1, stepFilter, taps, false, 0, positions, latest);
        sumVariance = MEMORY * MEMORY * sumVariance + Waveform.BEACON_SYMBOLS - 1;
        int best = -1;
        double highest = LEAST_ACQUISITION_MATCH * LEAST_ACQUISITION_MATCH * sumVariance;
        for (int position = 0; position < positions; position++) {

            int at = Math.floorMod(time + position, positions);
            sums[2 * at] = MEMORY * sums[2 * at] + latest[2 * position];
            sums[2 * at + 1] = MEMORY * sums[2 * at + 1] + latest[2 * position + 1];
            if (Signals.energy(sums, at, 1) > highest) {
                highest = Signals.energy(sums, at, 1);
                best = position;
            }
        }
        if (best >= 0) {
            findCarrier(samples, best);
            Arrays.fill(sums, 0);
            sumVariance = 0;
        }
        return best;
    }

    /** The pulse is its own matched filter. Sample n of the result is the symbol of a pulse that starts at n. */
    private void filter(float[] samples, int count) {
        int taps = 2 * Waveform.PULSE_HALF_SAMPLES + 1;
        SIMD.convolve(samples, samples.length / 2, taps - 1, pulse, taps, false, 0, count, filtered);
    }

    private void findCarrier(float[] samples, int position) {
        int count = SPS * Waveform.BEACON_SYMBOLS;
        System.arraycopy(samples, 2 * position, samples, 0, 2 * BURST_SAMPLES);
        filter(samples, count);
        SIMD.rotate(filtered, count, 0, OFFSET_STEPS * OFFSET_STEP);
        for (int step = 0; step < byOffset.length; step++) {
            byOffset[step] = match(symbols, 0);
            SIMD.rotate(filtered, count, 0, -OFFSET_STEP);
        }
        offset = (CorrelationPeak.indexOfLargest(byOffset, byOffset.length) - OFFSET_STEPS) * OFFSET_STEP;
        averaged = 0;
        averagedTrust = 0;
    }

    /**
     * Takes samples in which the burst is expected at {@link #DRIFT_SAMPLES}, and turns them in place.
     *
     * @return how many samples later than expected the beacon came, or NaN where it is missing
     */
    double track(float[] samples) {
        SIMD.rotate(samples, BURST_SAMPLES + 2 * DRIFT_SAMPLES, 0, -offset);
        double late = findBurst(samples, symbols);
        if (!Double.isNaN(late)) {
            followCarrier(CorrelationPeak.indexOfLargest(matches, matches.length));
        }
        return late;
    }

    /** The same for a calibration pilot, in samples whose carrier offset has been taken out. */
    double trackCalibration(float[] samples) {
        return findBurst(samples, calibrationSymbols);
    }

    private double findBurst(float[] samples, float[] burst) {
        int count = SPS * Waveform.BEACON_SYMBOLS + 2 * DRIFT_SAMPLES;
        filter(samples, count);
        for (int lag = 1; lag < 2 * DRIFT_SAMPLES; lag++) {
            matches[lag] = match(burst, lag);
        }
        int best = CorrelationPeak.indexOfLargest(matches, matches.length);
        double peak = matches[best];
        if (!(peak > LEAST_TRACKING_MATCH * Waveform.BEACON_PART_SYMBOLS * Signals.energy(filtered, 0, count) / SPS)) {
            return Double.NaN;
        }
        return best
                - DRIFT_SAMPLES
                + CorrelationPeak.ofParabola(match(burst, best - 1), peak, match(burst, best + 1), 1);
    }

    /** Each part comes from another antenna, with a phase of its own, so their powers are summed. */
    private double match(float[] burst, int lag) {
        double power = 0;
        for (int k = 0; k < Waveform.BEACON_SYMBOLS; k += Waveform.BEACON_PART_SYMBOLS) {
            Signals.correlate(filtered, lag + SPS * k, SPS, burst, k, Waveform.BEACON_PART_SYMBOLS, sum);
            power += sum.getMagnitude2();
        }
        return power;
    }

    /**
     * What is left of the offset shows as a turn through each part, once all its paths have been fitted. A part counts
     * by the fourth power of the share that they explain, which is about 1 for a clean one and 0.004 for a burst.
     */
    private void followCarrier(int lag) {
        double turn = 0;
        double weight = 0;
        double trust = Double.MIN_NORMAL;
        for (int k = 0; k < Waveform.BEACON_SYMBOLS; k += Waveform.BEACON_PART_SYMBOLS) {
            for (int row = 0; row < ROWS; row++) {
                heard[2 * row] = filtered[2 * (lag + SPS * (k + EDGE_SYMBOLS + row))];
                heard[2 * row + 1] = filtered[2 * (lag + SPS * (k + EDGE_SYMBOLS + row)) + 1];
            }
            double[][] paths = bases[k / Waveform.BEACON_PART_SYMBOLS];
            ComplexVectors.copy(heard, slope);
            ComplexVectors.removeAlong(paths, heard);
            double share = 1 - ComplexVectors.energy(heard) / (ComplexVectors.energy(slope) + Double.MIN_NORMAL);
            double partTrust = share * share * share * share;
            // The slope is how the fitted signal would change with the offset, less what the paths could also explain.
            for (int j = 0; j < slope.length; j++) {
                slope[j] = (slope[j] - heard[j]) * ((j >> 1) - (ROWS - 1) / 2.0);
            }
            ComplexVectors.removeAlong(paths, slope);
            turn += partTrust * ComplexVectors.innerIm(slope, heard);
            weight += partTrust * ComplexVectors.energy(slope);
            trust += partTrust;
        }
        averagedTrust += trust - (averaged < AVERAGED_BEACONS ? 0 : averagedTrust / AVERAGED_BEACONS);
        averaged = Math.min(averaged + 1, AVERAGED_BEACONS);
        offset += turn / (SPS * weight + Double.MIN_NORMAL) * trust / averagedTrust;
    }

    /** An orthonormal basis for one part of the beacon through any paths within the reach. */
    private double[][] basis(int part) {
        int first = part * Waveform.BEACON_PART_SYMBOLS;
        double[][] delayed = new double[2 * PATH_REACH + 1][2 * ROWS];
        for (int l = 0; l < delayed.length; l++) {
            for (int j = 0, at = 2 * (EDGE_SYMBOLS + PATH_REACH - l); j < 2 * ROWS; j++, at++) {
                delayed[l][j] = at >= 0 && at < 2 * Waveform.BEACON_PART_SYMBOLS ? symbols[2 * first + at] : 0;
            }
        }
        return GramSchmidt.orthonormal(delayed, 0);
    }

    /** Replaces x[n] by the unit vector along x[n + stride]·conj(x[n]), so that no loud stretch outvotes the rest. */
    private static void toPhaseSteps(float[] x, int count, int stride) {
        for (int j = 0; j < 2 * count; j += 2) {
            int next = j + 2 * stride;
            double re = (double) x[next] * x[j] + (double) x[next + 1] * x[j + 1];
            double im = (double) x[next + 1] * x[j] - (double) x[next] * x[j + 1];
            double scale = 1 / (Math.sqrt(re * re + im * im) + Double.MIN_NORMAL);
            x[j] = (float) (re * scale);
            x[j + 1] = (float) (im * scale);
        }
    }
}
