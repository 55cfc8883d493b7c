package org.twrelay.app.command;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.twrelay.InputException;
import org.twrelay.app.console.Console;
import org.twrelay.app.report.ChannelsReport;
import org.twrelay.app.text.Numbers;
import org.twrelay.app.text.ProblemFile;
import org.twrelay.bridge.internal.channels.ChannelArrays;
import org.twrelay.bridge.internal.file.Messages;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code twrelay channels}. */
@Command(
        name = "channels",
        description = "Take pairs of users out of a data set of channels, for the other commands to use.",
        footer = {
            "  twrelay channels data.npz",
            "  twrelay channels data.npz --axes user,-,antenna,subcarrier --users 3,17 --out set.npz"
        })
public final class ChannelsCommand implements Callable<Integer> {
    /** Each is a row of the result, which has room for no more of anything. */
    private static final int MOST_COUNT = 1 << 22;

    private final Console console;

    @Parameters(
            paramLabel = "FILE",
            arity = "1..*",
            description = "A .npy, .npz, .mat, HDF5 or TFRecord file. Several, or a folder of them, make a first axis.")
    private List<Path> files = List.of();

    @Option(
            names = "--variable",
            paramLabel = "NAME",
            description = "Which array to take. Several, as in h1,h2 or 'H_*', make a first axis.")
    private @Nullable String variable;

    @Option(
            names = "--axes",
            paramLabel = "AXIS,...",
            description = "Each axis as user, antenna, time, subcarrier, path, part (real and imaginary), or - for its"
                    + " first entry. Without it, the arrays are listed.")
    private @Nullable String axes;

    @Option(names = "--users", paramLabel = "A,B", description = "The two terminals, counted from 0 (default: 0,1).")
    private @Nullable String users;

    @Option(names = "--pairs", paramLabel = "N", description = "Draw this many pairs of users instead.")
    private @Nullable String pairs;

    @Option(names = "--seed", paramLabel = "N", description = "The seed of that draw (default: 1).")
    private long seed = 1;

    @Option(
            names = "--antennas",
            paramLabel = "PICK",
            description = "The first N, or indices and slices such as 0,2,8:16:4 (default: all).")
    private @Nullable String antennas;

    @Option(names = "--times", paramLabel = "PICK", description = "The same for the times.")
    private @Nullable String times;

    @Option(names = "--subcarrier", paramLabel = "K", description = "Take only this one, for flat channels.")
    private @Nullable String subcarrier;

    @Option(
            names = "--bandwidth",
            paramLabel = "HZ",
            description = "The number of subcarriers times their spacing (with --delays, by default 20 MHz).")
    private @Nullable String bandwidth;

    @Option(names = "--fft-order", description = "The first subcarrier is DC, and the second half lies under it.")
    private boolean fftOrder;

    @Option(
            names = "--frequencies",
            paramLabel = "NAME",
            description = "An array of each subcarrier's frequency in Hz.")
    private @Nullable String frequencies;

    @Option(
            names = "--delays",
            paramLabel = "NAME",
            description = "An array of the paths' delays in seconds, which turns them into subcarriers.")
    private @Nullable String delays;

    @Option(names = "--subcarriers", paramLabel = "N", description = "How many to make of them (default: enough).")
    private @Nullable String subcarriers;

    @Option(names = "--interval", paramLabel = "TIME", description = "From one time to the next, such as 1ms.")
    private @Nullable String interval;

    @Option(
            names = {"--normalise", "--normalize"},
            description = "Scale the whole set to a mean gain of 1.")
    private boolean normalise;

    @Option(
            names = {"--normalise-users", "--normalize-users"},
            description = "Scale each user of each pair to that.")
    private boolean normaliseUsers;

    @Option(names = "--out", paramLabel = "FILE", description = "Save the set, as an .npz or a .mat.")
    private @Nullable Path out;

    @Option(names = "--force", description = "Replace an earlier output.")
    private boolean force;

    @Option(names = "--json", description = "Print the result as JSON.")
    private boolean json;

    public ChannelsCommand(Console console) {
        this.console = console;
    }

    @Override
    public Integer call() {
        if (users != null && pairs != null) {
            throw new InputException("--users and --pairs would both choose the terminals; give one of them");
        }
        ChannelArrays.Picks picks = picks();
        ChannelsReport report = new ChannelsReport(console, picks, json);
        try {
            if (axes == null && out == null) {
                report.print(ChannelArrays.list(picks, console::warn));
            } else {
                report.print(ChannelArrays.take(picks, out, force, console::warn), out);
            }
        } catch (IOException e) {
            throw Messages.unreadable(files.get(0), e);
        }
        return 0;
    }

    private ChannelArrays.Picks picks() {
        boolean named = files.size() == 1 && variable == null;
        return new ChannelArrays.Picks(
                named ? List.of(ProblemFile.withoutVariable(files.get(0))) : files,
                named ? ProblemFile.variableOf(files.get(0)) : variable,
                axes,
                users == null ? List.of() : SettingFlags.parse("--users", users, ChannelsCommand::twoUsers),
                pairs == null ? 0 : SettingFlags.parse("--pairs", pairs, ChannelsCommand::count),
                seed,
                spans("--times", times),
                spans("--antennas", antennas),
                subcarrier == null ? -1 : SettingFlags.parse("--subcarrier", subcarrier, ChannelsCommand::index),
                delays,
                subcarriers == null ? 0 : SettingFlags.parse("--subcarriers", subcarriers, ChannelsCommand::count),
                positive("--bandwidth", bandwidth, Numbers::hertz),
                frequencies,
                fftOrder,
                positive("--interval", interval, Numbers::seconds),
                normaliseUsers
                        ? ChannelArrays.Normalise.EACH_USER
                        : normalise ? ChannelArrays.Normalise.WHOLE_SET : ChannelArrays.Normalise.NOT);
    }

    private static double positive(String flag, @Nullable String text, ToDoubleFunction<String> parser) {
        double value = text == null ? 0 : SettingFlags.parse(flag, text, parser::applyAsDouble);
        if (text != null && !(value > 0)) {
            throw new InputException(flag + ": " + Messages.shorten(text) + " is out of range; give more than 0");
        }
        return value;
    }

    private static Stream<String> entries(String list) {
        return Stream.of(list.replaceAll("[()\\[\\]]", "").strip().split("\\s*[,;]\\s*|\\s+"));
    }

    private static List<Integer> twoUsers(String list) {
        List<Integer> two = entries(list).map(ChannelsCommand::index).toList();
        if (two.size() != 2 || two.get(0).equals(two.get(1))) {
            throw new IllegalArgumentException("a relay serves two different users; give them as in 3,17");
        }
        return two;
    }

    /** A number alone counts, as {@code --antennas} does everywhere else. */
    private static List<ChannelArrays.Span> spans(String flag, @Nullable String text) {
        return text == null
                ? List.of()
                : SettingFlags.parse(
                        flag,
                        text,
                        list -> list.matches("\\s*\\d+\\s*")
                                ? List.of(new ChannelArrays.Span(0, count(list), 1))
                                : entries(list).map(ChannelsCommand::span).toList());
    }

    private static ChannelArrays.Span span(String slice) {
        String[] parts = slice.split(":", -1);
        int from = parts.length > 1 && parts[0].isEmpty() ? 0 : index(parts[0]);
        int to = parts.length == 1 ? from + 1 : parts[1].isEmpty() ? ChannelArrays.Span.END : index(parts[1]);
        if (parts.length > 3 || to <= from) {
            throw new IllegalArgumentException("'" + Messages.shorten(slice) + "' picks nothing; write FROM:TO or"
                    + " FROM:TO:STEP, which stops before TO");
        }
        return new ChannelArrays.Span(from, to, parts.length < 3 ? 1 : count(parts[2]));
    }

    private static int index(String text) {
        return within(text, 0, Integer.MAX_VALUE - 1);
    }

    private static int count(String text) {
        return within(text, 1, MOST_COUNT);
    }

    private static int within(String text, int least, int most) {
        if (!text.matches("\\s*\\d{1,10}\\s*")
                || Long.parseLong(text.strip()) < least
                || Long.parseLong(text.strip()) > most) {
            throw new IllegalArgumentException(
                    "'" + Messages.shorten(text) + "' does not fit here; give a whole number from " + least
                            + (most == MOST_COUNT ? " to " + most : ""));
        }
        return Integer.parseInt(text.strip());
    }
}
