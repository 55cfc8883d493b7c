package org.twrelay.app.command;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.twrelay.InputException;
import org.twrelay.app.algorithm.Algorithms;
import org.twrelay.app.console.Console;
import org.twrelay.app.console.Interrupts;
import org.twrelay.app.text.Numbers;
import picocli.CommandLine.Option;

/** The options that bring in a user's code. They are flags and never settings, so that no file can start a program. */
class AlgorithmFlags {
    /** For the commands that run a whole relay. */
    static final class OfRelay extends AlgorithmFlags {
        @Option(names = "--estimator", paramLabel = "FILE", description = "Your ChannelEstimator, as .java or .jar.")
        void setEstimator(String file) {
            estimator = file;
        }

        @Option(
                names = "--background",
                description = "On a live radio, do not wait for a Java beamformer either; its last matrix stands.")
        void setBackground(boolean wanted) {
            background = wanted;
        }
    }

    @Nullable
    String estimator;

    boolean background;

    @Option(names = "--beamformer", paramLabel = "FILE", description = "Your Beamformer, as .java or .jar.")
    private List<String> files = new ArrayList<>();

    @Option(
            names = "--beamformer-command",
            paramLabel = "CMD",
            description = "Your beamformer as a program: a problem a line in, a matrix a line out.")
    private List<String> commands = new ArrayList<>();

    /** Long enough for MATLAB to start, and short enough to sit out. */
    @Option(
            names = "--algorithm-timeout",
            paramLabel = "TIME",
            description = "How long your code may take over one answer (default: 20s).")
    private String timeout = "20s";

    /** Loads whatever the flags name, and does the command's work with it. */
    <T> T during(Console console, Interrupts interrupts, Function<Algorithms, T> work) {
        double seconds = SettingFlags.parse("--algorithm-timeout", timeout, Numbers::seconds);
        if (!(seconds > 0)) {
            throw new InputException("--algorithm-timeout: the time must be above 0; give one such as 60s");
        }
        return Algorithms.during(
                new Algorithms.Request(files, commands, estimator, background, seconds), console, interrupts, work);
    }
}
