package org.twrelay.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.app.console.Table;
import org.twrelay.internal.kernel.Kernel;
import org.twrelay.internal.kernel.Kernels;

/** x = A·y beside GNU Radio's block, OpenBLAS and memcpy. */
final class KernelComparison {
    private static final Map<Integer, Double> GOALS = Map.of(2, 1.5, 4, 2.7, 8, 3.3, 16, 4.0);

    private KernelComparison() {}

    static void run() throws Exception {
        Table table =
                new Table().add("M", "twrelay", "as sc16", "GNU Radio", "OpenBLAS", "memcpy", "over the faster peer");
        for (int antennas : List.of(2, 4, 8, 16, 32, 64)) {
            double ours = rate(Tools.jmhNs(KernelBenchmark.class, "antennas", antennas));
            double integers =
                    rate(Tools.jmhNs(KernelBenchmark.class, "antennas", antennas, "format", SampleFormat.SC16));
            double[] peers = peers(antennas);
            double ratio = ours / Math.max(peers[0], peers[1]);
            Double goal = GOALS.get(antennas);
            table.add(
                    Integer.toString(antennas),
                    Table.fixed(ours, 0),
                    Table.fixed(integers, 0),
                    Table.fixed(peers[0], 1),
                    Table.fixed(peers[1], 1),
                    Table.fixed(peers[2], 0),
                    goal == null ? Table.fixed(ratio, 2) + "x" : Tools.ratio(ratio, goal));
        }
        Tools.print("x = A*y on 1,024-sample blocks, one core, MS/s an antenna", table);

        Table kernels = new Table();
        for (Kernel kernel : Kernels.available()) {
            kernels.add(kernel.name(), Table.fixed(rate(Tools.jmhNs(KernelBenchmark.class, "name", kernel.name())), 0));
        }
        Tools.print("Each kernel at M = 4", kernels);
    }

    /** OpenBLAS can mistake a new processor for an old one, so it gets each core type that this one can run. */
    private static double[] peers(int antennas) throws Exception {
        KernelBenchmark ours = new KernelBenchmark();
        ours.antennas = antennas;
        ours.name = "auto";
        ours.prepare();
        ours.apply();
        Path matrix = Tools.writeMatrix(ours.matrix.toDense());
        List<String> coreTypes = switch (Kernels.named("auto").name()) {
            case "avx512" -> List.of("", "Haswell", "SkylakeX");
            case "avx2" -> List.of("", "Haswell");
            default -> List.of("");
        };
        double[] best = new double[3];
        for (String coreType : coreTypes) {
            ProcessBuilder command = Tools.command(
                    "bench/target/multiply", antennas, matrix, write("in", ours.in), write("out", ours.out));
            if (!coreType.isEmpty()) {
                command.environment().put("OPENBLAS_CORETYPE", coreType);
            }
            double[] ns = Tools.numbers(Tools.run(command));
            Arrays.setAll(best, k -> Math.max(best[k], rate(ns[k])));
        }
        return best;
    }

    private static Path write(String name, SampleBlock block) throws IOException {
        int rowBytes = KernelBenchmark.SAMPLES * block.format().bytes();
        byte[] bytes = new byte[block.antennas() * rowBytes];
        for (int m = 0; m < block.antennas(); m++) {
            block.buffer().getBytes(block.byteOffset(m, 0), bytes, m * rowBytes, rowBytes);
        }
        return Files.write(Tools.WORK.resolve(name), bytes);
    }

    private static double rate(double nsPerBlock) {
        return 1e3 * KernelBenchmark.SAMPLES / nsPerBlock;
    }
}
