package org.twrelay.app.command;

import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.twrelay.Frame;
import org.twrelay.InputException;
import org.twrelay.Radio;
import org.twrelay.RadioInfo;
import org.twrelay.app.config.Keys;
import org.twrelay.app.config.RadioKind;
import org.twrelay.app.config.RelaySettings;
import org.twrelay.app.config.Settings;
import org.twrelay.app.console.Console;
import org.twrelay.app.console.Interrupts;
import org.twrelay.app.hardware.SlotFit;
import org.twrelay.app.report.Advice;
import org.twrelay.app.report.Finding;
import org.twrelay.app.report.TerminalSummary;
import org.twrelay.app.text.Addresses;
import org.twrelay.bridge.internal.file.Outputs;
import org.twrelay.bridge.internal.terminal.Terminal;
import org.twrelay.simd.internal.Host;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code twrelay terminal}. */
@Command(
        name = "terminal",
        description = "Be one of the two terminals, on a radio of its own. It carries files, UDP or a test pattern.",
        footer = "  twrelay terminal config/virtual-air.toml --id 1 --send a.bin --receive b.bin")
public final class TerminalCommand implements Callable<Integer> {
    /** Under that of a relay on the same host, which has half as long to answer. */
    private static final int USUAL_PRIORITY = RelaySettings.USUAL_PRIORITY - 1;

    private final Console console;
    private final Interrupts interrupts;

    @Parameters(
            paramLabel = "CONFIG",
            description = "A TOML profile with the relay's frame. The first channel is used.")
    private Path config = Path.of("");

    @Option(names = "--id", required = true, paramLabel = "1|2", description = "Which terminal this is.")
    private int id;

    @Option(names = "--send", paramLabel = "FILE", description = "Send this file to the other terminal.")
    private @Nullable Path send;

    @Option(names = "--receive", paramLabel = "FILE", description = "Save what the other terminal sends.")
    private @Nullable Path receive;

    @Option(
            names = "--udp-listen",
            paramLabel = "[HOST:]PORT",
            description =
                    "Carry the datagrams that arrive here to the other terminal. Loopback unless a host is named.")
    private @Nullable String udpListen;

    @Option(names = "--udp-send", paramLabel = "HOST:PORT", description = "Send the other terminal's datagrams here.")
    private @Nullable String udpSend;

    @Option(
            names = "--duration",
            paramLabel = "TIME",
            description = "Stop after this time. By default: when the files are through, or on Ctrl-C.")
    private @Nullable String duration;

    @Option(names = "--force", description = "Replace an earlier received file.")
    private boolean force;

    @Option(names = "--json", description = "Print the summary as JSON.")
    private boolean json;

    @Mixin
    private final SettingFlags settingFlags;

    public TerminalCommand(Console console, Interrupts interrupts) {
        this.console = console;
        settingFlags = new SettingFlags(console);
        this.interrupts = interrupts;
    }

    @Override
    public Integer call() {
        if (id != 1 && id != 2) {
            throw new InputException("--id: there are two terminals; give 1 or 2");
        }
        boolean datagrams = udpListen != null || udpSend != null;
        if (datagrams && (send != null || receive != null)) {
            throw new InputException(
                    "a terminal carries files or datagrams; give --send and --receive, or --udp-listen and --udp-send");
        }
        InetSocketAddress listen = udpListen == null ? null : Addresses.parse("--udp-listen", udpListen, 1);
        InetSocketAddress destination = udpSend == null ? null : Addresses.parse("--udp-send", udpSend, 1);
        Settings settings = settingFlags.read(config).checked();
        Frame frame = RelaySettings.frame(settings);
        double seconds = duration == null ? Double.POSITIVE_INFINITY : SettingFlags.duration(duration);
        RadioKind kind = RadioKind.of(settings);
        if (receive != null) {
            Outputs.requireWritable(receive, settingFlags.inputs(settings, Stream.ofNullable(send)), force);
        }
        Terminal.Setup setup = new Terminal.Setup(
                frame,
                id - 1,
                settings.get(Keys.MODULATION),
                RelaySettings.coding(settings, console),
                settings.get(Keys.TARGET).get(id - 1),
                kind.sharesClock(settings),
                settings.find(Keys.OFFSET).orElse(0L));
        try (Terminal terminal = settings.build(() -> datagrams
                        ? Terminal.forDatagrams(setup, listen, destination)
                        : new Terminal(setup, send, receive));
                Radio radio = kind.openTerminal(settings, id, console)) {
            Finding buffer = SlotFit.buffer(radio, settings);
            if (buffer.verdict() == Finding.Verdict.FAIL) {
                console.warn(buffer.result() + "; " + buffer.cure());
            }
            Terminal.Result result =
                    interrupts.stoppable(terminal::stop, () -> run(terminal, radio, settings, seconds));
            console.showLive(List.of());
            if (settings.get(Keys.TX_ADVANCE) != 0) {
                Advice.onDelay(settings.get(Keys.TX_ADVANCE) + result.advanceSamples(), settings)
                        .ifPresent(console::warn);
            }
            new TerminalSummary(id, result).print(console, json);
            return result.succeeded() ? 0 : 1;
        }
    }

    private Terminal.Result run(Terminal terminal, Radio radio, Settings settings, double seconds) {
        if (settings.find(Keys.WARM_UP).orElse(1) > 0) {
            terminal.warmUp(radio.info());
        }
        // Only now, or the warm-up would keep the compiler that it waits for from the core.
        boolean urgent = radio.info().timing() == RadioInfo.Timing.LIVE
                && RelaySettings.takePriority(settings, USUAL_PRIORITY, console::warn);
        try {
            return terminal.run(radio, seconds, status -> console.showLive(List.of(TerminalSummary.describe(status))));
        } finally {
            if (urgent) {
                Host.dropPriority();
            }
        }
    }
}
