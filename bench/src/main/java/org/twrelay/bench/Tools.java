package org.twrelay.bench;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.ZMatrixRMaj;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;
import org.twrelay.app.console.Console;
import org.twrelay.app.console.Table;

/** Runs JMH and the peers' programs, and prints the tables. */
final class Tools {
    static final Path WORK = Path.of("bench/target/work");
    static final Console CONSOLE = Console.system();

    private Tools() {}

    /** The median of five iterations in a JVM of its own, in nanoseconds a call. Parameters come as name, value. */
    static double jmhNs(Class<?> benchmark, Object... parameters) throws RunnerException {
        ChainedOptionsBuilder options = new OptionsBuilder()
                .include(benchmark.getName())
                .mode(Mode.AverageTime)
                .timeUnit(TimeUnit.NANOSECONDS)
                .warmupIterations(3)
                .warmupTime(TimeValue.milliseconds(400))
                .measurementIterations(5)
                .measurementTime(TimeValue.milliseconds(200))
                .forks(1)
                .shouldFailOnError(true)
                .verbosity(VerboseMode.SILENT);
        for (int k = 0; k < parameters.length; k += 2) {
            options.param(parameters[k].toString(), parameters[k + 1].toString());
        }
        RunResult result = new Runner(options.build()).runSingle();
        return result.getPrimaryResult().getStatistics().getPercentile(50);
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

    static double[] numbers(String output) {
        return Pattern.compile("\\s+")
                .splitAsStream(output)
                .mapToDouble(Double::parseDouble)
                .toArray();
    }

    static void check(boolean holds, String otherwise) {
        if (!holds) {
            throw new IllegalStateException(otherwise);
        }
    }

    static double median(double... values) {
        return Arrays.stream(values)
                .sorted()
                .skip(values.length / 2)
                .findFirst()
                .orElseThrow();
    }

    static void print(String title, Table table) {
        CONSOLE.printf("%n%s%n", title);
        table.print(CONSOLE);
        CONSOLE.flush();
    }

    /** A ratio beside the one that the project aims for. */
    static String ratio(double measured, double goal) {
        return Table.fixed(measured, measured < 100 ? 2 : 0) + "x (goal " + Table.brief(goal) + "x"
                + (measured >= goal ? ")" : ": MISSED)");
    }

    /** A dense matrix, as the peers read it: row-major complex floats. */
    static Path writeMatrix(ZMatrixRMaj matrix) throws IOException {
        ByteBuffer bytes =
                ByteBuffer.allocate(Float.BYTES * matrix.getDataLength()).order(ByteOrder.nativeOrder());
        IntStream.range(0, matrix.getDataLength()).forEach(j -> bytes.putFloat((float) matrix.data[j]));
        return Files.write(WORK.resolve("matrix"), bytes.array());
    }
}
