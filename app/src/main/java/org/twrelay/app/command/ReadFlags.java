package org.twrelay.app.command;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.twrelay.InputException;
import org.twrelay.app.console.Console;
import org.twrelay.app.text.Numbers;
import org.twrelay.bridge.internal.iq.Recording;
import org.twrelay.bridge.internal.record.RunFolder;
import org.twrelay.solver.Problem;
import picocli.CommandLine.Option;

/** The options that say how to read a recording. */
final class ReadFlags {
    private enum Layout {
        INTERLEAVED,
        SEQUENTIAL
    }

    @Option(
            names = "--format",
            paramLabel = "TYPE",
            description = "The SigMF datatype of a raw or mislabelled file: cf32_le, ci16_le, cu8, ...")
    private @Nullable String format;

    @Option(names = "--rate", paramLabel = "HZ", description = "The sample rate, such as 5e6, 5M or 5 MHz.")
    private @Nullable String rate;

    @Option(names = "--antennas", paramLabel = "M", description = "How many antennas a raw file holds (default: 1).")
    private int antennas = 1;

    @Option(
            names = "--layout",
            paramLabel = "ORDER",
            description = "interleaved (the default), or sequential for one antenna after another.")
    private Layout layout = Layout.INTERLEAVED;

    @Option(names = "--ignore-hash", description = "Do not check the hashes in SigMF metadata.")
    private boolean ignoreHash;

    @Option(
            names = "--ignore-times",
            description = "Take all files as starting together, and no date as marking a gap.")
    private boolean ignoreTimes;

    @Option(
            names = "--variable",
            paramLabel = "NAME",
            description = "Which array of a .mat, .npz or HDF5 file to take.")
    private @Nullable String variable;

    @Option(
            names = "--antenna-axis",
            paramLabel = "N",
            description = "Which axis of an array has the antennas, from 0.")
    private @Nullable Integer antennaAxis;

    /** A folder that {@code run --record} wrote stands for its received samples. */
    Recording open(List<Path> inputs, Console console) {
        if (antennas < 1 || antennas > Problem.MAX_ANTENNAS) {
            throw new InputException("--antennas: " + antennas + " is out of range; give 1 to " + Problem.MAX_ANTENNAS);
        }
        double rateHz = rate == null ? Double.NaN : SettingFlags.parse("--rate", rate, Numbers::hertz);
        if (rateHz <= 0) {
            throw new InputException("--rate: the rate must be above 0; give one such as 5e6");
        }
        List<Path> files = inputs.stream()
                .map(input -> Files.isDirectory(input) ? new RunFolder(input).received() : input)
                .toList();
        return Recording.open(
                files,
                new Recording.Options(
                        format,
                        rateHz,
                        antennas,
                        layout == Layout.SEQUENTIAL,
                        !ignoreHash,
                        !ignoreTimes,
                        new Recording.Options.ArrayChoice(variable, antennaAxis),
                        console::warn));
    }
}
