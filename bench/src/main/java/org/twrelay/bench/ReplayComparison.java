package org.twrelay.bench;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.ZMatrixRMaj;
import org.twrelay.app.console.Table;
import org.twrelay.solver.TwoWayProblem;

/** A gibibyte from file to file as a whole process, beside the same flowgraph with file blocks. */
final class ReplayComparison {
    private static final int ANTENNAS = 8;
    private static final int CHUNK_BYTES = 1 << 20;
    private static final int CHUNKS = 1024;

    /** A virtual machine's fresh memory makes some rounds several times as slow, so there are more than elsewhere. */
    private static final int ROUNDS = 11;

    private ReplayComparison() {}

    static void run() throws Exception {
        Path folder = Files.createTempDirectory(Tools.WORK, "replay");
        try {
            compare(folder);
        } finally {
            delete(folder, "");
            Files.delete(folder);
        }
    }

    private static void compare(Path folder) throws Exception {
        Path in = folder.resolve("in");
        writeNoise(in, CHUNKS, ANTENNAS);
        for (int m = 0; m < ANTENNAS; m++) {
            writeNoise(folder.resolve("in" + m), CHUNKS / ANTENNAS, m);
        }
        SplittableRandom random = new SplittableRandom(1);
        double[][] h = {Problems.gaussian(ANTENNAS, random), Problems.gaussian(ANTENNAS, random)};
        Path channels = Files.writeString(
                folder.resolve("channels"), "{\"h1\":" + pairs(h[0]) + ",\"h2\":" + pairs(h[1]) + "}");
        double[] matrix = new TwoWayProblem(
                        new ZMatrixRMaj(ANTENNAS, 1, true, h[0]), new ZMatrixRMaj(ANTENNAS, 1, true, h[1]))
                .noises(0.001, 0.001, 0.001)
                .targetsDb(10, 10)
                .solve()
                .matrix()
                .toDense()
                .data;
        ProcessBuilder oursFromOne = replay(Stream.of(in, "--antennas", ANTENNAS), channels, folder);
        ProcessBuilder oursFromEach =
                replay(IntStream.range(0, ANTENNAS).mapToObj(m -> folder.resolve("in" + m)), channels, folder);
        Function<Flowgraph, ProcessBuilder> oneFile = graph -> graph.command("interleaved", in, folder.resolve("out1"));
        Function<Flowgraph, ProcessBuilder> fileEach = graph -> graph.command("separate", in, folder.resolve("out2"));
        Flowgraph interleaved = Flowgraph.tuned(ANTENNAS, 1, matrix, graph -> speed(oneFile.apply(graph), folder));
        Flowgraph separate = Flowgraph.tuned(ANTENNAS, 1, matrix, graph -> speed(fileEach.apply(graph), folder));
        ProcessBuilder startOnly = replay(Stream.of(in, "--antennas", ANTENNAS, "--length", 1), channels, folder);
        List<Figure> seconds = Figure.inTurn(
                ROUNDS,
                Stream.of(
                                oneFile.apply(interleaved),
                                fileEach.apply(separate),
                                oursFromOne,
                                oursFromEach,
                                Tools.command("cp", "--reflink=never", in, folder.resolve("out3")),
                                startOnly)
                        .<Figure.Round>map(rival -> () -> seconds(rival, folder))
                        .toList());
        Tools.run(oursFromOne);
        Tools.run(oneFile.apply(interleaved));
        checkSame(folder.resolve("out0.sigmf-data"), List.of(folder.resolve("out1")));
        Tools.run(oursFromEach);
        Tools.run(fileEach.apply(separate));
        checkSame(
                folder.resolve("out0.sigmf-data"),
                IntStream.range(0, ANTENNAS)
                        .mapToObj(m -> folder.resolve("out2" + m))
                        .toList());

        Figure faster = seconds.get(seconds.get(0).median() < seconds.get(1).median() ? 0 : 1);
        double fastest = Math.min(seconds.get(0).lowest(), seconds.get(1).lowest());
        Table table = new Table()
                .add("", "seconds", "ratio of medians", "of fastest rounds")
                .add("GNU Radio, one interleaved file, " + interleaved.buffers(), seconds.get(0))
                .add("GNU Radio, a file an antenna, " + separate.buffers(), seconds.get(1))
                .add(
                        "twrelay, one interleaved file",
                        seconds.get(2),
                        Table.fixed(faster.median() / seconds.get(2).median(), 2),
                        Table.fixed(fastest / seconds.get(2).lowest(), 2))
                .add(
                        "twrelay, a file an antenna",
                        seconds.get(3),
                        Table.fixed(faster.median() / seconds.get(3).median(), 2),
                        Table.fixed(fastest / seconds.get(3).lowest(), 2))
                .add("cp", seconds.get(4))
                .add("twrelay, one sample", seconds.get(5));
        Tools.print("Replay of 1 GiB at M = 8, file to file, start-up included", table);
    }

    private static ProcessBuilder replay(Stream<?> input, Path channels, Path folder) {
        Stream<?> flags =
                Stream.of("--format", "cf32_le", "--channels", channels, "--force", "--out", folder.resolve("out0"));
        return Tools.command(Stream.of(Stream.of("./twrelay", "replay"), input, flags)
                .flatMap(words -> words)
                .toArray());
    }

    /** From the better of two rounds, so that one slow round does not rule out a peer's best setting. */
    private static double speed(ProcessBuilder rival, Path folder) throws IOException, InterruptedException {
        return 1 / Math.min(seconds(rival, folder), seconds(rival, folder));
    }

    /**
     * Each starts with nothing waiting for the disk, and with the memory that its own last run has just freed. In a
     * virtual machine, the first touch of a page can cost more than all the rest, and what another program frees may be
     * in pieces too small for this one's writes.
     */
    private static double seconds(ProcessBuilder rival, Path folder) throws IOException, InterruptedException {
        delete(folder, "out");
        Tools.run(Tools.command("sync"));
        Tools.run(rival);
        delete(folder, "out");
        long startNs = System.nanoTime();
        Tools.run(rival);
        return (System.nanoTime() - startNs) / 1e9;
    }

    private static String pairs(double[] h) {
        return IntStream.range(0, h.length / 2)
                .mapToObj(m -> List.of(h[2 * m], h[2 * m + 1]))
                .toList()
                .toString();
    }

    private static void writeNoise(Path file, int chunks, long seed) throws IOException {
        SplittableRandom random = new SplittableRandom(seed);
        ByteBuffer chunk = ByteBuffer.allocate(CHUNK_BYTES).order(ByteOrder.LITTLE_ENDIAN);
        while (chunk.hasRemaining()) {
            chunk.putFloat(random.nextFloat(-1, 1));
        }
        try (OutputStream out = Files.newOutputStream(file)) {
            for (int k = 0; k < chunks; k++) {
                out.write(chunk.array());
            }
        }
    }

    /** Their files are interleaved, a sample at a time, to give ours. */
    private static void checkSame(Path ours, List<Path> theirs) throws IOException {
        FloatBuffer a = floats(ours);
        int files = theirs.size();
        for (int k = 0; k < files; k++) {
            FloatBuffer b = floats(theirs.get(k));
            int first = 2 * k;
            Tools.check(a.limit() == files * b.limit(), "the flowgraph's output has another length");
            Tools.check(
                    IntStream.range(0, b.limit())
                                    .allMatch(j -> Math.abs(a.get(first + j / 2 * 2 * files + j % 2) - b.get(j)) < 1e-7)
                            && b.get(0) != 0,
                    "the flowgraph's output differs from the replay's");
        }
    }

    private static FloatBuffer floats(Path file) throws IOException {
        try (FileChannel channel = FileChannel.open(file)) {
            return channel.map(FileChannel.MapMode.READ_ONLY, 0, channel.size())
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .asFloatBuffer();
        }
    }

    private static void delete(Path folder, String prefix) throws IOException {
        try (var files = Files.newDirectoryStream(folder, prefix + "*")) {
            for (Path file : files) {
                Files.delete(file);
            }
        }
    }
}
