package org.twrelay.bench;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;
import org.twrelay.SampleBlock;
import org.twrelay.app.console.Console;
import org.twrelay.app.console.Table;
import org.twrelay.internal.kernel.Kernels;

/** Runs JMH and the peers' programs, and prints the tables. */
final class Tools {
    static final Path WORK = Path.of("bench/target/work");
    static final Console CONSOLE = Console.system();

    private Tools() {}

    /** Five iterations in a JVM of its own, in nanoseconds a call. Parameters come as name, value. */
    static Figure jmhNs(Class<?> benchmark, Object... parameters) throws RunnerException {
        ChainedOptionsBuilder options = new OptionsBuilder()
                .include(benchmark.getName())
                .mode(Mode.AverageTime)
                .timeUnit(TimeUnit.NANOSECONDS)
                .warmupIterations(3)
                .warmupTime(TimeValue.milliseconds(500))
                .measurementIterations(Figure.ROUNDS)
                .measurementTime(TimeValue.milliseconds(150))
                .forks(1)
                .shouldFailOnError(true)
                .verbosity(VerboseMode.SILENT);
        for (int k = 0; k < parameters.length; k += 2) {
            options.param(parameters[k].toString(), parameters[k + 1].toString());
        }
        RunResult result = new Runner(options.build()).runSingle();
        return new Figure(result.getAggregatedResult().getIterationResults().stream()
                .map(iteration -> iteration.getPrimaryResult().getScore())
                .toList());
    }

    /** The same as one round, to be measured in turn with a rival. */
    static Figure.Round jmhRound(Class<?> benchmark, Object... parameters) {
        return () -> jmhNs(benchmark, parameters).median();
    }

    static ProcessBuilder command(Object... words) {
        return new ProcessBuilder(Stream.of(words).map(Object::toString).toArray(String[]::new))
                .redirectError(ProcessBuilder.Redirect.INHERIT);
    }

    /** Returns what a program printed. It has to succeed. */
    static String run(ProcessBuilder command) throws IOException, InterruptedException {
        Process process = command.start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        check(process.waitFor() == 0, command.command().get(0) + " failed");
        return output.strip();
    }

    /** The numbers that a peer's program prints, line by line. */
    static List<Figure> figures(ProcessBuilder command) throws IOException, InterruptedException {
        return run(command)
                .lines()
                .map(line -> new Figure(Pattern.compile(" ")
                        .splitAsStream(line)
                        .map(Double::valueOf)
                        .toList()))
                .toList();
    }

    static void check(boolean holds, String otherwise) {
        if (!holds) {
            throw new IllegalStateException(otherwise);
        }
    }

    static void print(String title, Table table) {
        CONSOLE.printf("%n%s%n", title);
        table.print(CONSOLE);
        CONSOLE.flush();
    }

    /** Interleaved complex weights, as the peers read them: in floats. */
    static Path writeWeights(double[] weights) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(Float.BYTES * weights.length).order(ByteOrder.nativeOrder());
        DoubleStream.of(weights).forEach(value -> bytes.putFloat((float) value));
        return Files.write(WORK.resolve("weights" + weights.length), bytes.array());
    }

    /** A block's rows, one after another. */
    static Path writeRows(String name, SampleBlock block) throws IOException {
        int rowBytes = block.capacity() * block.format().bytes();
        byte[] bytes = new byte[block.antennas() * rowBytes];
        for (int m = 0; m < block.antennas(); m++) {
            block.buffer().getBytes(block.byteOffset(m, 0), bytes, m * rowBytes, rowBytes);
        }
        return Files.write(WORK.resolve(name), bytes);
    }

    /** The fastest kernel and, on a processor with AVX-512, also the one that a host with only AVX2 would get. */
    static List<String> kernels() {
        String fastest = Kernels.named("auto").name();
        return fastest.equals("avx512") ? List.of(fastest, "avx2") : List.of(fastest);
    }
}
