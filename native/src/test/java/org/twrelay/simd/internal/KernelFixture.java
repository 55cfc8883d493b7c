package org.twrelay.simd.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.ejml.data.ZMatrixRMaj;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.kernel.Kernel;
import org.twrelay.internal.kernel.Kernels;
import org.twrelay.solver.Judge;
import org.twrelay.solver.Method;
import org.twrelay.solver.PowerLimit;
import org.twrelay.solver.Problem;
import org.twrelay.solver.RelayMatrix;
import org.twrelay.solver.Solution;
import org.twrelay.solver.Solver;

/** Every kernel by name, and seeded inputs for it. */
abstract class KernelFixture {
    final SplittableRandom random = new SplittableRandom(1);

    static Stream<String> kernels() {
        return Stream.of("avx512", "avx2", "neon", "portable", "java");
    }

    static Kernel kernel(String name) {
        assumeTrue(Kernels.available().stream().anyMatch(k -> k.name().equals(name)), "this processor lacks " + name);
        return Kernels.named(name);
    }

    SampleBlock noise(int antennas, int samples, SampleFormat format) {
        SampleBlock block = new SampleBlock(antennas, samples, format);
        for (int m = 0; m < antennas; m++) {
            for (int n = 0; n < samples; n++) {
                block.set(m, n, random.nextFloat(-0.9f, 0.9f), random.nextFloat(-0.9f, 0.9f));
            }
        }
        return block;
    }

    RelayMatrix matrix(int antennas, Method method) {
        Solution solution = new Solution(antennas);
        double[] h = random.doubles(2L * antennas, -1, 1).toArray();
        double[] g = random.doubles(2L * antennas, -1, 1).toArray();
        Problem problem =
                new Problem(antennas).setChannels(h, g).setRelayNoise(1e-9).setTerminalNoises(antennas, antennas);
        assertThat(new Solver(method, antennas).solve(problem, solution).hasMatrix())
                .isTrue();
        return solution.matrix();
    }

    RelayMatrix fullRank(int antennas) {
        double[] h = random.doubles(2L * antennas, -1, 1).toArray();
        double[] entries = random.doubles(2L * antennas * antennas, -1, 1).toArray();
        Solution solution = new Solution(antennas);
        new Judge(antennas)
                .judge(
                        new Problem(antennas).setChannels(h, h),
                        new ZMatrixRMaj(antennas, antennas, true, entries),
                        PowerLimit.NONE,
                        solution);
        assertThat(solution.matrix().toDense().data).isEqualTo(entries);
        return solution.matrix();
    }
}
