package org.twrelay.internal.channel;

import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.frontend.NoiseCovariance;
import org.twrelay.internal.kernel.Kernel;
import org.twrelay.internal.kernel.Meter;
import org.twrelay.internal.kernel.Samples;

/**
 * The samples y of one window, and what the kernel can tell of their covariance R.
 */
public final class SampleCovariance {
    /** Its one row is vᴴ·y, up to a positive factor, for the last vector given. */
    final SampleBlock beam;

    private final Kernel kernel;
    private final int length;
    private final SampleBlock samples;
    private final SampleBlock column;
    private final SampleBlock products;
    private final SampleBlock weights;
    private final Meter meter = new Meter(false);

    public SampleCovariance(Kernel kernel, int antennas, int length) {
        this.kernel = kernel;
        this.length = length;
        samples = new SampleBlock(antennas, length, SampleFormat.CF32);
        beam = new SampleBlock(1, length, SampleFormat.CF32);
        products = new SampleBlock(antennas, antennas, SampleFormat.CF32);
        column = new SampleBlock(antennas, 1, SampleFormat.CF32);
        weights = new SampleBlock(1, antennas, SampleFormat.CF32);
    }

    /** Takes the window from a block, and returns the trace of R. */
    public double load(SampleBlock preamble, int start) {

        Samples.convert(kernel, preamble, start, samples, length, meter);
        return meter.energy() / length;
    }

    /** The trace of N⁻¹·R, which noise alone brings to 1 for each antenna. */
    double whitenedPower(NoiseCovariance noise) {
        kernel.project(samples, samples, 0, length, products);
        return noise.whitenedEnergy(products) / length;
    }

    /** vᴴ·R·v. */
    public double powerAlong(double[] v) {
        double energy = ComplexVectors.energy(v);
        double scale = 1 / Math.sqrt(energy);
        for (int m = 0; m < weights.capacity(); m++) {
            weights.set(0, m, (float) (scale * v[2 * m]), (float) (scale * v[2 * m + 1]));
        }
        meter.reset();
        kernel.combine(weights, samples, beam, length, meter);
        return energy * meter.energy() / length;
    }

    /** Writes R·v, up to a positive factor. */
    void multiply(double[] v, double[] product) {
        powerAlong(v);
        kernel.correlate(samples, 0, beam, 0, 0, length, 1, column);
        Samples.column(column, 0, product);
    }
}
