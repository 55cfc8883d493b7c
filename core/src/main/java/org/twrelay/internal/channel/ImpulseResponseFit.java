package org.twrelay.internal.channel;

import java.util.Arrays;
import org.twrelay.Frame;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.dsp.CorrelationPeak;
import org.twrelay.internal.frame.Waveform;
import org.twrelay.internal.frontend.NoiseCovariance;
import org.twrelay.internal.kernel.ArrayKernel;
import org.twrelay.internal.kernel.Kernel;
import org.twrelay.internal.kernel.Meter;
import org.twrelay.internal.kernel.Samples;
import org.twrelay.internal.plan.Plan;

/**
 * A terminal's channel across the band, and what is left of its sounding besides, by least squares on its known pilot.
 *
 * <p>The received samples are the pilot through an impulse response. That is linear in the samples, so they are
 * projected on a basis of the shifted pilots, and that on a row for each frequency. Both are worked out beforehand.
 */
public final class ImpulseResponseFit {
    /** Moose's estimator over segments this long tells carrier offsets of up to 1/64 of the sample rate apart. */
    private static final int SEGMENT_SAMPLES = 32;

    /**
     * In radians over the whole pilot: the step with which the carrier offset is refined, within which its cost is a
     * parabola; and the least worth taking out, which leaves a residual of -61 dB.
     */
    private static final double OFFSET_STEP = 0.25;

    private static final double LEAST_OFFSET = 0.003;

    /** The residual of noise alone scatters by about a tenth, so this is five deviations. */
    private static final double NOISE_MARGIN = 1.5;

    /** Nearly two deviations of the ratio of two such residuals. A false alarm costs only a search. */
    private static final double MOVED = 1.25;

    /** A crystal drifts slowly, so the offset is measured only this seldom, or when the residual has moved. */
    private static final int KEPT_SOUNDINGS = 16;

    /**
     * Which samples are fitted, and by what. Samples and lags count from where the pilot is taken to start.
     *
     * @param early the impulse response has this many lags before 0, and {@code late} after it
     */
    public record Shape(SampleBlock pilot, int firstRow, int endRow, int early, int late) {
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
    private final ArrayKernel arrays;
    private final Meter meter = new Meter(false);
    private final int antennas;
    private final int firstRow;
    private final int rows;
    private final SampleBlock pilot;
    private final SampleBlock basis;
    private final SampleBlock responses;
    private final SampleBlock samples;
    private final SampleBlock coefficients;
    private final SampleBlock trial;
    private final SampleBlock sums;
    private final SampleBlock products;
    private final double[] earlier;
    private final double[] later;
    private final double[] energies;
    private final float[] row;
    private double residualPower;

    /** In radians a sample. */
    private double offset;

    private int soundingsLeft;

    /** Frequencies are in cycles a sample. */
    public ImpulseResponseFit(Plan plan, Shape shape, double[] frequencies) {
        kernel = plan.kernel();
        arrays = kernel.arrays();
        antennas = plan.antennas();
        firstRow = shape.firstRow();
        rows = shape.rows();
        pilot = shape.pilot();
        ConvolutionMatrix shifts = new ConvolutionMatrix(shape);
        basis = Samples.blockOf(shifts.basis);
        responses = Samples.blockOf(shifts.responseRows(frequencies));
        samples = new SampleBlock(antennas, rows, SampleFormat.CF32);
        coefficients = new SampleBlock(antennas, responses.capacity(), SampleFormat.CF32);
        trial = new SampleBlock(1, rows, SampleFormat.CF32);
        sums = new SampleBlock(
                Math.max(antennas, basis.antennas()), Math.max(1, frequencies.length), SampleFormat.CF32);
        products = new SampleBlock(antennas, antennas, SampleFormat.CF32);
        earlier = new double[2 * antennas];
        later = new double[2 * antennas];
        energies = new double[antennas];
        row = new float[2 * rows];
    }

    /** Takes a pilot from the relay's own carrier. */
    public void load(SampleBlock preamble, int start) {
        fit(preamble, start, 0);
    }

    /** Takes a sounding whose strongest path starts at {@code peak}, and takes its carrier offset out. */
    void load(SampleBlock preamble, int start, int peak) {
        double before = residualPower;
        fit(preamble, start, offset);
        if (--soundingsLeft < 0 || !(residualPower < MOVED * before && before < MOVED * residualPower)) {
            soundingsLeft = KEPT_SOUNDINGS;
            offset = refinedOffset(preamble, start, coarseOffset(preamble, peak));
            fit(preamble, start, offset);
        }
    }

    /** The power a sample, over all antennas, that no impulse response explains: noise, distortion and interference. */
    double residualPower() {
        return residualPower;
    }

    /** The same after whitening, less the noise's own 1 for each antenna. A steady interferer does not show in it. */
    double whitenedExcess(NoiseCovariance noise) {
        kernel.project(samples, samples, 0, rows, products);
        double all = noise.whitenedEnergy(products);
        kernel.project(coefficients, coefficients, 0, coefficients.capacity(), products);
        return (all - noise.whitenedEnergy(products)) / (rows - basis.antennas()) - antennas;
    }

    /** What of that is surely more than this noise. */
    double strayPower(double noisePower) {
        return residualPower - NOISE_MARGIN * noisePower;
    }

    /** The power of the error in the channel at one frequency, for a noise of unit power. */
    public double noiseGain(int frequency) {
        return Samples.energy(responses, frequency);
    }

    /** Writes the channel at each frequency, times the terminal's amplitude. */
    public void respond(double[][] channels) {
        kernel.project(coefficients, responses, 0, responses.capacity(), sums);
        for (int f = 0; f < channels.length; f++) {
            Samples.column(sums, f, channels[f]);
        }
    }

    private void fit(SampleBlock preamble, int start, double carrierOffset) {
        if (Math.abs(carrierOffset) * rows > LEAST_OFFSET) {
            turn(preamble, start, 0, carrierOffset, samples);
        } else {
            samples.copyFrom(preamble, start + firstRow, 0, rows);
        }
        kernel.project(samples, basis, 0, rows, coefficients);
        residualPower = (energy(samples) - energy(coefficients)) / (rows - basis.antennas());
    }

    private double energy(SampleBlock block) {
        Samples.convert(kernel, block, 0, block, block.capacity(), meter);
        return meter.energy();
    }

    /** In radians a sample, from the turn between one segment of the pilot and the next. Other paths blur it. */
    private double coarseOffset(SampleBlock preamble, int peak) {
        double re = 0;
        double im = 0;
        Arrays.fill(earlier, 0);
        for (int at = 0; at + SEGMENT_SAMPLES <= pilot.length(); at += SEGMENT_SAMPLES) {
            kernel.correlate(preamble, peak + at, pilot, 0, at, SEGMENT_SAMPLES, 1, sums);
            Samples.column(sums, 0, later);
            re += ComplexVectors.innerRe(earlier, later);
            im += ComplexVectors.innerIm(earlier, later);
            ComplexVectors.copy(later, earlier);
        }
        return Math.atan2(im, re) / SEGMENT_SAMPLES;
    }

    /** The top of a parabola through how much the fit explains of the loudest antenna at three offsets. */
    private double refinedOffset(SampleBlock preamble, int start, double coarse) {
        for (int m = 0; m < antennas; m++) {
            energies[m] = Samples.energy(samples, m);
        }
        int loudest = CorrelationPeak.indexOfLargest(energies, antennas);
        double step = OFFSET_STEP / rows;
        double before = explainedAt(preamble, start, loudest, coarse - step);
        double here = explainedAt(preamble, start, loudest, coarse);
        double after = explainedAt(preamble, start, loudest, coarse + step);
        return coarse + step * CorrelationPeak.ofParabola(before, here, after, 4);
    }

    private double explainedAt(SampleBlock preamble, int start, int antenna, double carrierOffset) {
        turn(preamble, start, antenna, carrierOffset, trial);
        kernel.project(basis, trial, 0, rows, sums);
        double energy = 0;
        for (int k = 0; k < basis.antennas(); k++) {
            energy += Samples.power(sums, k, 0);
        }
        return energy;
    }

    /** Fills every row of a block, from the preamble's rows from this one on. */
    private void turn(SampleBlock preamble, int start, int firstAntenna, double carrierOffset, SampleBlock to) {
        for (int m = 0; m < to.antennas(); m++) {
            Samples.read(preamble, firstAntenna + m, start + firstRow, row);
            arrays.rotate(row, rows, carrierOffset * rows / 2, -carrierOffset);
            Samples.write(row, to, m);
        }
    }
}
