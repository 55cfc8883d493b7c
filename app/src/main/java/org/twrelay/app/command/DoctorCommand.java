package org.twrelay.app.command;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.twrelay.app.config.Settings;
import org.twrelay.app.console.Console;
import org.twrelay.app.hardware.Doctor;
import org.twrelay.app.report.Finding;
import org.twrelay.internal.Version;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code twrelay doctor}. */
@Command(
        name = "doctor",
        description = "Show UHD's version, the device, the kernel, and the host settings that hurt real time.",
        footer = "  twrelay doctor config/usrp-virtual.toml")
public final class DoctorCommand implements Callable<Integer> {
    private final Console console;

    @Parameters(
            arity = "0..1",
            paramLabel = "CONFIG",
            description = "A TOML profile. Its device is opened, but never transmits.")
    private @Nullable Path config;

    @Option(names = "--json", description = "Print JSON.")
    private boolean json;

    @Mixin
    private final SettingFlags settingFlags;

    public DoctorCommand(Console console) {
        this.console = console;
        settingFlags = new SettingFlags(console);
    }

    @Override
    public Integer call() {
        Settings settings = settingFlags.read(config).checked();
        List<Finding> findings = new Doctor(settings).examine();
        if (json) {
            console.printJson(Finding.toJson(findings)
                    .put("twrelay", Version.number())
                    .put(
                            "system",
                            System.getProperty("os.name") + " " + System.getProperty("os.version") + " "
                                    + System.getProperty("os.arch"))
                    .put("settings", settings.toToml()));
        } else {
            Finding.print(findings, console);
        }
        return Finding.allPass(findings) ? 0 : 1;
    }
}
