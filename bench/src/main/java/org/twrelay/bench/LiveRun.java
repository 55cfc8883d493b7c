package org.twrelay.bench;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;
import org.twrelay.app.console.Table;
import org.twrelay.app.hardware.Stalls;
import org.twrelay.bridge.internal.Json;

/** A minute through libuhd on the virtual USRP, beside a bare loop that records the machine's stalls. */
final class LiveRun {
    private static final int SECONDS = 60;
    private static final Pattern COLLECTION = Pattern.compile("\\[(\\d+)ms].*Pause (?!Full \\(System).*");
    private static final List<String> SETTINGS = List.of("radio.rate=10e6", "frame.slot=10000");

    private LiveRun() {}

    static void run() throws Exception {
        Path gcLog = Tools.WORK.resolve("gc.log");
        ProcessBuilder command =
                Tools.command("./twrelay", "run", "config/usrp-virtual.toml", "--duration", SECONDS, "--json");
        SETTINGS.forEach(setting -> command.command().addAll(List.of("--set", setting)));
        command.environment()
                .merge("TWRELAY_JAVA_OPTS", " -Xlog:gc:file=" + gcLog + ":uptimemillis:filecount=0", String::concat);
        Process relay = command.start();
        long startNs = System.nanoTime();
        long stolenBeforeMs = stolenMs();
        TimeUnit.SECONDS.sleep(10);
        long earlyKib = residentKib(relay);
        Histogram stalls = Stalls.measure(SECONDS - 12);
        long lateKib = residentKib(relay);
        JsonNode summary = Json.MAPPER.readTree(relay.getInputStream());
        Tools.check(relay.waitFor() == 0, "the live run failed");
        long radioStartMs = (System.nanoTime() - startNs) / 1_000_000 - 1000L * SECONDS - 200;
        long collections = Files.readAllLines(gcLog).stream()
                .map(COLLECTION::matcher)
                .filter(line -> line.matches() && Long.parseLong(line.group(1)) > radioStartMs)
                .count();

        long lost = summary.path("frames_late").asLong()
                + summary.path("frames_damaged").asLong();
        double lostPercent = 100.0 * lost / summary.path("frames").asLong();
        JsonNode turnaround = summary.path("turnaround_us");
        long deadlineNs = 1000 * summary.path("deadline_us").asLong();
        Tools.print(
                "Live through libuhd on the virtual USRP: M = 4, 10 MS/s, 1 ms slots, " + SECONDS + " s",
                new Table()
                        .add(
                                "Late or lost",
                                lost + " of " + summary.path("frames") + ", " + Table.fixed(lostPercent, 3)
                                        + "% (goal 0.1%" + (lostPercent <= 0.1 ? ")" : ": MISSED)"))
                        .add(
                                "Turnaround, us",
                                Stream.of("p50", "p99", "p99.9", "p99.99", "max")
                                        .map(p -> p + " " + turnaround.path(p).asLong())
                                        .collect(Collectors.joining(", ")))
                        .add(
                                "Bare loop, us",
                                DoubleStream.of(50, 99, 99.9, 99.99, 100)
                                        .mapToObj(p -> (p == 100 ? "max" : "p" + Table.brief(p)) + " "
                                                + stalls.getValueAtPercentile(p) / 1000)
                                        .collect(Collectors.joining(", ")))
                        .add(
                                "",
                                Table.fixed(100 - stalls.getPercentileAtOrBelowValue(deadlineNs), 3)
                                        + "% of its wakes were later than the relay's deadline of " + deadlineNs / 1000
                                        + " us")
                        .add("", stolenMs() - stolenBeforeMs + " ms of processor time were taken by a hypervisor")
                        .add(
                                "Allocated",
                                summary.path("hot_path_bytes") + " bytes on the stages; " + collections
                                        + " collections")
                        .add(
                                "Resident",
                                earlyKib / 1024 + " MiB at 10 s, " + lateKib / 1024 + " MiB at " + (SECONDS - 2) + " s")
                        .add("Work a frame, us", FirstFrames.measureInNewJvm(SETTINGS)));
    }

    /** The eighth figure of the first line is the steal time, in hundredths of a second. */
    private static long stolenMs() throws IOException {
        return 10
                * Long.parseLong(
                        Files.readAllLines(Path.of("/proc/stat")).get(0).split("\\s+", -1)[8]);
    }

    private static long residentKib(Process process) throws IOException {
        return Files.readAllLines(Path.of("/proc/" + process.pid() + "/status")).stream()
                .filter(line -> line.startsWith("VmRSS"))
                .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")))
                .sum();
    }
}
