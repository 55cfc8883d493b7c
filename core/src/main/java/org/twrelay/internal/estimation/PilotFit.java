package org.twrelay.internal.estimation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.twrelay.Frame;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.ComplexVectors;
import org.twrelay.internal.kernel.Kernel;
import org.twrelay.internal.kernel.Samples;
import org.twrelay.internal.waveform.Waveform;

/**
 * A terminal's channel across the band, and what is left of its sounding besides, by least squares on its known pilot.
 *
 * <p>The received samples are the pilot through an impulse response. That is linear in the samples, so the response at
 * a frequency is one row of numbers to correlate with, and all rows are worked out beforehand.
 */
final class PilotFit {
    /** Against the pilot's energy. It bounds the noise at the frequencies that the pilot hardly has. */
    private static final double LOADING = 1e-4;
    /** A shifted pilot with less than this of its length outside the others adds nothing that a float resolves. */
    private static final double INDEPENDENT = 3e-4;

    private static final int SEGMENT_SAMPLES = 32;
    /**
     * In radians over the whole pilot: the step with which the carrier offset is refined, and the least worth taking
     * out.
     */
    private static final double OFFSET_STEP = 0.25;

    private static final double LEAST_OFFSET = 0.003;

    /**
     * Which samples are fitted, and by what. Samples and lags count from where the pilot is taken to start.
     *
     * @param early the impulse response has this many lags before 0, and {@code late} after it
     */
    record Shape(SampleBlock pilot, int firstRow, int endRow, int early, int late) {
        /** Lags beyond the paths, over which one that lies between two samples spills. */
        private static final int SPILL = 6;

        /** The samples before a burst of ours has ramped up. */
        private static final int RAMP = 8;

        /** For paths that are up to this early or late. Only those rows are taken that hold nothing else. */
        static Shape of(Frame frame, int terminal, int early, int late) {
            SampleBlock pilot = Samples.blockOf(1, frame.pilotSamples(terminal));
            int length = pilot.length();
            if (frame.sounding() == Frame.Sounding.KNOWN) {
                // Something else may be sent right up to both its ends, and it may repeat after a third of its length.
                int before = Math.min(early, length / 16);
                int after = Math.min(late, length / 10);
                int spill = Math.min(SPILL, length / 24);
                return new Shape(pilot, after, length - before, before + spill, after + spill);
            }
            // The report's symbols are not known beforehand, so with one the fit stops before they start.
            int endRow = frame.soundingSymbols() > Waveform.PILOT_SYMBOLS
                    ? Waveform.SAMPLES_PER_SYMBOL * Waveform.PILOT_SYMBOLS + RAMP / 2 - early
                    : length - RAMP + Math.min(late, frame.timingWindow() + RAMP);
            return new Shape(pilot, RAMP - early, endRow, early + SPILL, late + SPILL);
        }

        int rows() {
            return endRow - firstRow;
        }
    }

    private final Kernel kernel;
    private final int antennas;
    private final int firstRow;
    private final int rows;
    private final SampleBlock pilot;
    private final SampleBlock basis;
    private final SampleBlock responses;
    private final SampleBlock samples;
    private final SampleBlock trial;
    private final SampleBlock sums;
    private final double[] earlier;

    /** Frequencies are in cycles a sample. */
    PilotFit(Kernel kernel, int antennas, Shape shape, double[] frequencies) {
        this.kernel = kernel;
        this.antennas = antennas;
        firstRow = shape.firstRow();
        rows = shape.rows();
        pilot = shape.pilot();
        double[][] shifted = IntStream.rangeClosed(-shape.early(), shape.late())
                .mapToObj(lag -> shifted(shape, lag))
                .toArray(double[][]::new);
        basis = Samples.blockOf(orthonormal(shifted));
        responses = Samples.blockOf(responseRows(shifted, shape.early(), frequencies));
        samples = new SampleBlock(antennas, rows, SampleFormat.CF32);
        trial = new SampleBlock(1, rows, SampleFormat.CF32);
        sums = new SampleBlock(
                Math.max(antennas, Math.max(basis.antennas(), frequencies.length)), 1, SampleFormat.CF32);
        earlier = new double[2 * antennas];
    }

    /** Takes a pilot from the relay's own carrier. */
    void load(SampleBlock head, int start) {
        samples.copyFrom(head, start + firstRow, 0, rows);
    }

    /** Takes a sounding whose strongest path starts at {@code peak}, and takes its carrier offset out. */
    void load(SampleBlock head, int start, int peak) {
        load(head, start);
        int loudest = 0;
        double most = 0;
        for (int m = 0; m < antennas; m++) {
            double energy = energy(samples, m);
            loudest = energy > most ? m : loudest;
            most = Math.max(most, energy);
        }
        double offset = refinedOffset(loudest, coarseOffset(head, peak));
        for (int m = 0; m < antennas && Math.abs(offset) * rows > LEAST_OFFSET; m++) {
            turn(m, offset, samples, m);
        }
    }

    /** The power a sample, over all antennas, that no impulse response explains: noise, distortion and interference. */
    double residualPower() {
        double residual = 0;
        for (int m = 0; m < antennas; m++) {
            residual += energy(samples, m) - explained(samples, m);
        }
        return residual / (rows - basis.antennas());
    }

    /** The power of the error in the channel at one frequency, for a noise of unit power. */
    double noiseGain(int frequency) {
        return energy(responses, frequency);
    }

    /** Writes the channel at each frequency, times the terminal's amplitude. */
    void respond(double[][] channels) {
        for (int m = 0; m < antennas; m++) {
            kernel.correlate(responses, 0, samples, m, 0, rows, 1, sums);
            for (int f = 0; f < channels.length; f++) {
                channels[f][2 * m] = sums.re(f, 0);
                channels[f][2 * m + 1] = -sums.im(f, 0);
            }
        }
    }

    /** In radians a sample, from the turn between one segment of the pilot and the next. Other paths blur it. */
    private double coarseOffset(SampleBlock head, int peak) {
        double re = 0;
        double im = 0;
        Arrays.fill(earlier, 0);
        for (int at = 0; at + SEGMENT_SAMPLES <= pilot.length(); at += SEGMENT_SAMPLES) {
            kernel.correlate(head, peak + at, pilot, 0, at, SEGMENT_SAMPLES, 1, sums);
            for (int m = 0; m < antennas; m++) {
                re += sums.re(m, 0) * earlier[2 * m] + sums.im(m, 0) * earlier[2 * m + 1];
                im += sums.im(m, 0) * earlier[2 * m] - sums.re(m, 0) * earlier[2 * m + 1];
                earlier[2 * m] = sums.re(m, 0);
                earlier[2 * m + 1] = sums.im(m, 0);
            }
        }
        return Math.atan2(im, re) / SEGMENT_SAMPLES;
    }

    /** The top of a parabola through how much the fit explains at three offsets. */
    private double refinedOffset(int antenna, double coarse) {
        double step = OFFSET_STEP / rows;
        double before = explainedAt(antenna, coarse - step);
        double here = explainedAt(antenna, coarse);
        double after = explainedAt(antenna, coarse + step);
        double curvature = 2 * here - before - after;
        return curvature > 0 ? coarse + step * Math.max(-4, Math.min(4, 0.5 * (after - before) / curvature)) : coarse;
    }

    private double explainedAt(int antenna, double offset) {
        turn(antenna, offset, trial, 0);
        return explained(trial, 0);
    }

    private void turn(int antenna, double offset, SampleBlock to, int row) {
        double re = Math.cos(offset * rows / 2);
        double im = Math.sin(offset * rows / 2);
        double stepRe = Math.cos(offset);
        double stepIm = -Math.sin(offset);
        for (int n = 0; n < rows; n++) {
            double x = samples.re(antenna, n);
            double y = samples.im(antenna, n);
            to.set(row, n, (float) (x * re - y * im), (float) (x * im + y * re));
            double nextRe = re * stepRe - im * stepIm;
            im = re * stepIm + im * stepRe;
            re = nextRe;
        }
    }

    private double explained(SampleBlock block, int row) {
        kernel.correlate(basis, 0, block, row, 0, rows, 1, sums);
        double energy = 0;
        for (int k = 0; k < basis.antennas(); k++) {
            energy += Samples.power(sums, k, 0);
        }
        return energy;
    }

    private double energy(SampleBlock block, int row) {
        double energy = 0;
        for (int n = 0; n < rows; n++) {
            energy += Samples.power(block, row, n);
        }
        return energy;
    }

    private static double[] shifted(Shape shape, int lag) {
        double[] column = new double[2 * shape.rows()];
        int first = shape.firstRow() - lag;
        for (int n = Math.max(0, -first);
                n < Math.min(shape.rows(), shape.pilot().length() - first);
                n++) {
            column[2 * n] = shape.pilot().re(0, first + n);
            column[2 * n + 1] = shape.pilot().im(0, first + n);
        }
        return column;
    }

    /** Gram and Schmidt's method, taking the longest of the rest each time. */
    private static double[][] orthonormal(double[][] columns) {
        List<double[]> rest =
                new ArrayList<>(Stream.of(columns).map(double[]::clone).toList());
        double least = INDEPENDENT * INDEPENDENT * ComplexVectors.energy(columns[columns.length / 2]);
        List<double[]> basis = new ArrayList<>();
        while (!rest.isEmpty()) {
            double[] longest = Collections.max(rest, Comparator.comparingDouble(ComplexVectors::energy));
            if (ComplexVectors.energy(longest) < least) {
                break;
            }
            rest.remove(longest);
            ComplexVectors.scale(longest, 1 / Math.sqrt(ComplexVectors.energy(longest)));
            rest.forEach(other -> ComplexVectors.addScaled(
                    longest, -ComplexVectors.innerRe(longest, other), -ComplexVectors.innerIm(longest, other), other));
            basis.add(longest);
        }
        return basis.toArray(double[][]::new);
    }

    /** For each frequency, X·(XᴴX + λ)⁻¹·e, where e has that frequency's phase at each lag. */
    private static double[][] responseRows(double[][] shifted, int early, double[] frequencies) {
        int lags = shifted.length;
        ZMatrixRMaj gram = new ZMatrixRMaj(lags, lags);
        ZMatrixRMaj tones = new ZMatrixRMaj(lags, frequencies.length);
        double loading = LOADING * ComplexVectors.energy(shifted[lags / 2]);
        for (int j = 0; j < lags; j++) {
            for (int k = 0; k < lags; k++) {
                gram.set(
                        j,
                        k,
                        ComplexVectors.innerRe(shifted[j], shifted[k]) + (j == k ? loading : 0),
                        ComplexVectors.innerIm(shifted[j], shifted[k]));
            }
            for (int f = 0; f < frequencies.length; f++) {
                double phase = 2 * Math.PI * frequencies[f] * (j - early);
                tones.set(j, f, Math.cos(phase), Math.sin(phase));
            }
        }
        ZMatrixRMaj weights = new ZMatrixRMaj(lags, frequencies.length);
        CommonOps_ZDRM.solve(gram, tones, weights);
        double[][] rows = new double[frequencies.length][shifted[0].length];
        for (int f = 0; f < frequencies.length; f++) {
            for (int j = 0; j < lags; j++) {
                ComplexVectors.addScaled(shifted[j], weights.getReal(j, f), weights.getImag(j, f), rows[f]);
            }
        }
        return rows;
    }
}
