package org.twrelay.app.command;

import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.twrelay.InputException;
import org.twrelay.app.config.Settings;
import org.twrelay.app.config.UsrpKind;
import org.twrelay.app.console.Console;
import org.twrelay.app.hardware.LoopbackCheck;
import org.twrelay.app.report.Finding;
import org.twrelay.bridge.UsrpOptions;
import org.twrelay.bridge.internal.file.Messages;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code twrelay loopback}. */
@Command(
        name = "loopback",
        description = {"Test a USRP with cables.", LoopbackCommand.WIRING},
        footer = "  twrelay loopback config/usrp-virtual.toml")
public final class LoopbackCommand implements Callable<Integer> {
    static final String WIRING = "Connect each channel's transmit port to its own second receive port (TX/RX to RX2)"
            + " through 40 dB of attenuation. Never use a bare cable: a USRP can send +20 dBm, and its inputs are safe"
            + " only up to -15 dBm.";

    private final Console console;

    @Parameters(paramLabel = "CONFIG", description = "A TOML profile for a USRP.")
    private Path config = Path.of("");

    @Option(names = "--yes", description = "Do not ask whether the attenuators are in place.")
    private boolean yes;

    @Option(names = "--json", description = "Print JSON.")
    private boolean json;

    @Mixin
    private final SettingFlags settingFlags;

    public LoopbackCommand(Console console) {
        this.console = console;
        settingFlags = new SettingFlags(console);
    }

    @Override
    public Integer call() {
        Settings settings = settingFlags.read(config).checked();
        UsrpOptions options = UsrpKind.options(settings, "", console);
        console.note(WIRING);
        if (!yes && !UsrpKind.isVirtual(settings) && console.isInteractive()) {
            awaitConsent();
        }
        LoopbackCheck.Result result = new LoopbackCheck(options, settings).run();
        if (json) {
            console.printJson(result.toJson());
        } else {
            result.print(console);
        }
        return Finding.allPass(result.findings()) ? 0 : 1;
    }

    private void awaitConsent() {
        console.note("Press Enter to transmit, or Ctrl-C to stop.");
        try {
            if (System.in.read() < 0) {
                throw new InputException("nobody confirmed the attenuators; give --yes once they are in place");
            }
        } catch (IOException e) {
            throw Messages.unreadable("standard input", e);
        }
    }
}
