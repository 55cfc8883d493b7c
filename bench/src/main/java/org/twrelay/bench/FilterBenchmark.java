package org.twrelay.bench;

import java.util.SplittableRandom;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.kernel.Kernel;
import org.twrelay.internal.kernel.Kernels;
import org.twrelay.internal.kernel.Meter;
import org.twrelay.internal.kernel.Taps;

/** A matrix of filters on one block, called from Java as the transmit stage calls it. */
@State(Scope.Thread)
public class FilterBenchmark {
    static final int ANTENNAS = 4;
    static final int TAPS = 33;
    static final int SAMPLES = 16_384;

    @Param("auto")
    public String name = "";

    final SampleBlock in = new SampleBlock(ANTENNAS, SAMPLES + TAPS - 1, SampleFormat.CF32);
    final SampleBlock out = new SampleBlock(ANTENNAS, SAMPLES, SampleFormat.CF32);

    private final Meter meter = new Meter(true);
    private final Taps taps = new Taps(ANTENNAS);
    private Kernel kernel;

    static double[] weights() {
        return new SplittableRandom(1)
                .doubles(2L * ANTENNAS * ANTENNAS * TAPS, -0.1, 0.1)
                .toArray();
    }

    @Setup
    public void prepare() {
        double[] weights = weights();
        float[] narrow = new float[weights.length];
        for (int j = 0; j < weights.length; j++) {
            narrow[j] = (float) weights[j];
        }
        kernel = Kernels.named(name);
        taps.load(narrow, TAPS);
        kernel.prepare(taps);
        KernelBenchmark.fillWithNoise(in, new SplittableRandom(2));
    }

    @Benchmark
    public float convolve() {
        meter.reset();
        kernel.convolve(taps, in, 0, out, SAMPLES, meter);
        return meter.energy();
    }
}
