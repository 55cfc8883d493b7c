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
import org.twrelay.internal.kernel.Weights;
import org.twrelay.solver.Method;
import org.twrelay.solver.Problem;
import org.twrelay.solver.RelayMatrix;
import org.twrelay.solver.Solution;
import org.twrelay.solver.Solver;

/** x = A·y on one block, called from Java as the transmit stage calls it: with saturation and metering. */
@State(Scope.Thread)
public class KernelBenchmark {
    static final int SAMPLES = 1024;

    @Param("4")
    public int antennas;

    @Param("CF32")
    public SampleFormat format = SampleFormat.CF32;

    @Param("auto")
    public String name = "";

    RelayMatrix matrix;
    SampleBlock in;
    SampleBlock out;

    private final Meter meter = new Meter(true);
    private Kernel kernel;
    private Weights weights;

    @Setup
    public void prepare() {
        SplittableRandom random = new SplittableRandom(1);
        Solution solution = new Solution(antennas);
        Problem problem = new Problem(antennas)
                .setChannels(Problems.gaussian(antennas, random), Problems.gaussian(antennas, random));
        new Solver(Method.EXACT, antennas).solve(problem.setRelayNoise(0.01), solution);
        matrix = solution.matrix();
        kernel = Kernels.named(name);
        weights = new Weights(antennas);
        weights.load(matrix);
        in = new SampleBlock(antennas, SAMPLES, format);
        out = new SampleBlock(antennas, SAMPLES, format);
        fillWithNoise(in, random);
    }

    static void fillWithNoise(SampleBlock block, SplittableRandom random) {
        for (int m = 0; m < block.antennas(); m++) {
            for (int n = 0; n < block.capacity(); n++) {
                block.set(m, n, random.nextFloat(-0.05f, 0.05f), random.nextFloat(-0.05f, 0.05f));
            }
        }
    }

    @Benchmark
    public float apply() {
        meter.reset();
        kernel.apply(weights, in, out, SAMPLES, meter);
        return meter.energy();
    }
}
