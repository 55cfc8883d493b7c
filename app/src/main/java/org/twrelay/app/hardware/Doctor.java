package org.twrelay.app.hardware;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.twrelay.InputException;
import org.twrelay.RelayException;
import org.twrelay.app.config.Keys;
import org.twrelay.app.config.RadioKind;
import org.twrelay.app.config.RelaySettings;
import org.twrelay.app.config.Settings;
import org.twrelay.app.report.Finding;
import org.twrelay.bridge.internal.uhd.UsrpProbe;
import org.twrelay.internal.kernel.Kernels;
import org.twrelay.simd.internal.Host;

/** Examines the host, libuhd and the configured device. It changes nothing, and never transmits. */
public record Doctor(Settings settings) {
    /** What Ettus recommends for a radio on 10 Gigabit Ethernet is more; this is enough for one. */
    private static final long LEAST_SOCKET_BUFFER_BYTES = 25_000_000;

    /** A choice: a longer test sees rarer stalls, and keeps the user waiting. */
    private static final double STALL_TEST_SECONDS = 1;

    public List<Finding> examine() {
        List<Finding> findings = new ArrayList<>();
        findings.add(Finding.pass(
                "Java", Runtime.version() + ", " + Runtime.getRuntime().availableProcessors() + " cores"));
        findings.add(Finding.advise(
                "Kernel",
                Kernels.whyNoNative().isEmpty(),
                settings.build(() -> Kernels.named(settings.get(Keys.KERNEL))).name()
                        + Kernels.whyNoNative().map(why -> " (" + why + ")").orElse(""),
                "install gcc or clang and build again; the native kernels are many times faster"));
        findings.addAll(radio());
        findings.addAll(List.of(governor(), priority(), socketBuffers(), stalls()));
        return findings;
    }

    private List<Finding> radio() {
        RadioKind kind = RadioKind.of(settings);
        Finding library;
        try {
            library =
                    Finding.pass("UHD", UsrpProbe.uhdVersion(settings.get(Keys.USRP_ARGS), settings.get(Keys.LIBRARY)));
        } catch (InputException e) {
            Finding.Verdict verdict = kind.needsUhd() ? Finding.Verdict.FAIL : Finding.Verdict.WARN;
            return List.of(new Finding("UHD", verdict, "not loaded", String.valueOf(e.getMessage())));
        }
        try {
            return List.of(library, Finding.pass("Device", kind.describe(settings)));
        } catch (InputException | RelayException e) {
            return List.of(library, Finding.require("Device", false, "not opened", String.valueOf(e.getMessage())));
        }
    }

    private static Finding governor() {
        Set<String> governors = IntStream.range(0, Runtime.getRuntime().availableProcessors())
                .mapToObj(core -> read("/sys/devices/system/cpu/cpu" + core + "/cpufreq/scaling_governor"))
                .flatMap(Optional::stream)
                .collect(Collectors.toCollection(TreeSet::new));
        return Finding.advise(
                "CPU governor",
                governors.stream().allMatch("performance"::equals),
                governors.isEmpty() ? "none that this system can set" : String.join(", ", governors),
                "sudo cpupower frequency-set --governor performance");
    }

    /** Tried on a thread that ends at once, since only trying shows whether it is allowed. */
    private static Finding priority() {
        CompletableFuture<Boolean> allowed = CompletableFuture.supplyAsync(
                () -> Host.raisePriority(RelaySettings.USUAL_PRIORITY), task -> new Thread(task).start());
        return Finding.advise(
                "Real-time priority",
                allowed.join(),
                allowed.join() ? "allowed" : "not allowed",
                "add the line '@usrp - rtprio 99' to /etc/security/limits.conf, join that group, and log in again");
    }

    private static Finding socketBuffers() {
        long least = Stream.of("rmem_max", "wmem_max")
                .flatMap(name -> read("/proc/sys/net/core/" + name).stream())
                .mapToLong(Long::parseLong)
                .min()
                .orElse(-1);
        return Finding.advise(
                "Socket buffers",
                least >= LEAST_SOCKET_BUFFER_BYTES,
                least < 0 ? "unknown" : "up to " + least + " bytes",
                "for a radio on Ethernet: sudo sysctl -w net.core.rmem_max=33554432 net.core.wmem_max=33554432");
    }

    private Finding stalls() {
        double worstUs = Stalls.measure(STALL_TEST_SECONDS).getMaxValue() / 1e3;
        double turnUs = 1e6 * (settings.get(Keys.SLOT) + settings.get(Keys.GUARD)) / settings.get(Keys.RATE);
        return Finding.advise(
                "Scheduling stalls",
                worstUs < turnUs / 2,
                String.format(
                        Locale.ROOT,
                        "worst %.0f us in %.0f s; a slot and its guard last %.0f us",
                        worstUs,
                        STALL_TEST_SECONDS,
                        turnUs),
                "close other programs, allow real-time priority, set pipeline.cores, or lengthen frame.slot");
    }

    private static Optional<String> read(String file) {
        try (BufferedReader reader = Files.newBufferedReader(Path.of(file))) {
            return Optional.ofNullable(reader.readLine()).map(String::strip);
        } catch (IOException absent) {
            return Optional.empty();
        }
    }
}
