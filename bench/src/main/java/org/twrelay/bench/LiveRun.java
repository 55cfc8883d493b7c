package org.twrelay.bench;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;
import org.twrelay.app.console.Table;
import org.twrelay.app.hardware.Stalls;
import org.twrelay.bridge.internal.file.Json;

/**
 * A radio's profile through libuhd on the virtual USRP, at falling rates until one holds, beside a bare loop that
 * records the machine's stalls.
 */
final class LiveRun {
    private static final int SECONDS = 20;
    private static final int FIRST_FRAMES = 50;
    private static final double SLOT_SECONDS = 0.004;
    private static final List<Double> RATES_HZ = List.of(100e6, 200e6 / 3, 50e6, 25e6, 20e6, 12.5e6, 10e6, 5e6);
    private static final List<String> VIRTUAL = List.of(
            "usrp.args=type=twrelay_virtual",
            "usrp.subdev=",
            "usrp.frequency=2.4e9",
            "usrp.rx_gain=0",
            "usrp.virtual_terminals=true");

    private LiveRun() {}

    static void run() throws Exception {
        for (double rateHz : RATES_HZ) {
            if (holds(rateHz)) {
                break;
            }
        }
    }

    private static ProcessBuilder relay(double rateHz, String stop, int after) {
        ProcessBuilder command = Tools.command("./twrelay", "run", "config/usrp-n310.toml", "--json", stop, after);
        Stream.concat(
                        VIRTUAL.stream(),
                        Stream.of("radio.rate=" + rateHz, "frame.slot=" + Math.round(SLOT_SECONDS * rateHz)))
                .forEach(setting -> command.command().addAll(List.of("--set", setting)));
        return command;
    }

    /** Whether the relay lost no more frames than the bare loop's stalls account for. */
    private static boolean holds(double rateHz) throws Exception {
        Process relay = relay(rateHz, "--duration", SECONDS).start();
        while (relay.isAlive() && !isOnAir(relay)) {
            TimeUnit.MILLISECONDS.sleep(100);
        }
        long stolenBeforeMs = stolenMs();
        Histogram stalls = Stalls.measure(SECONDS);
        JsonNode summary = Json.read(relay.getInputStream().readAllBytes());
        Tools.check(relay.waitFor() == 0, "the live run failed");
        long frames = summary.path("frames").asLong();
        long lost = frames
                - summary.path("frames_relayed").asLong()
                - summary.path("calibrations").asLong();
        long deadlineNs = 1000 * summary.path("deadline_us").asLong();
        // A stall costs the frames that it covers, and may cost the one at each end.
        long longStalls = stalls.getCountBetweenValues(deadlineNs, deadlineNs + Stalls.INTERVAL_NS);
        long stalledWakes = stalls.getCountBetweenValues(deadlineNs, stalls.getHighestTrackableValue());
        double excused = 2.0 * longStalls + (double) frames * stalledWakes / stalls.getTotalCount();
        Table table = new Table()
                .add(
                        "Frames lost",
                        lost + " of " + frames + "; the bare loop's " + longStalls + " stalls account for "
                                + Math.round(excused))
                .add("Turnaround, us", summary.path("turnaround_us") + ", deadline " + deadlineNs / 1000)
                .add(
                        "Full load at",
                        Table.fixed(summary.path("full_load_rate_hz").asDouble(Double.NaN) / 1e6, 1) + " MS/s")
                .add("Taken by a hypervisor", stolenMs() - stolenBeforeMs + " ms")
                .add("Allocated", summary.path("hot_path_bytes") + " bytes on the stages");
        boolean holds = lost <= excused;
        if (holds) {
            JsonNode start =
                    Json.read(Tools.run(relay(rateHz, "--frames", FIRST_FRAMES)).getBytes(StandardCharsets.UTF_8));
            table.add(
                    "The first " + FIRST_FRAMES + " frames",
                    start.path("frames_relayed") + " relayed, " + start.path("frames_calibrating") + " calibrating");
        }
        Tools.print(
                "Live through libuhd: M = 4, 4 ms slots, " + SECONDS + " s at " + Table.hertz(rateHz, "S/s")
                        + (holds ? ": holds" : ": does not hold"),
                table);
        return holds;
    }

    /** The radio's lock monitor starts with its stream. */
    private static boolean isOnAir(Process relay) {
        try (Stream<Path> threads = Files.list(Path.of("/proc/" + relay.pid() + "/task"))) {
            for (Path thread : threads.toList()) {
                if (Files.readString(thread.resolve("comm")).startsWith("twrelay-locks")) {
                    return true;
                }
            }
            return false;
        } catch (IOException threadEnded) {
            return false;
        }
    }

    /** The eighth figure of the first line is the steal time, in hundredths of a second. */
    private static long stolenMs() throws IOException {
        return 10
                * Long.parseLong(
                        Files.readAllLines(Path.of("/proc/stat")).get(0).split("\\s+", -1)[8]);
    }
}
