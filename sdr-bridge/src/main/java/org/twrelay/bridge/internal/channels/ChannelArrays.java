package org.twrelay.bridge.internal.channels;

import static org.twrelay.bridge.internal.channels.Axis.ANTENNA;
import static org.twrelay.bridge.internal.channels.Axis.SUBCARRIER;
import static org.twrelay.bridge.internal.channels.Axis.TIME;
import static org.twrelay.bridge.internal.channels.Axis.USER;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.twrelay.InputException;
import org.twrelay.bridge.internal.array.ArrayWriter;
import org.twrelay.bridge.internal.file.Outputs;
import org.twrelay.solver.Problem;

/** A file's channels as problems or as a set to simulate, and the making of such a file from a data set. */
public final class ChannelArrays {
    /** How many numbers are read at once: enough that a column-major file is not read an element at a time. */
    private static final int BATCH_VALUES = 1 << 16;

    /** A choice: under it, a path turns by over a fifth of a cycle between two times, and interpolation fails. */
    private static final double LEAST_CONTINUITY = 0.3;

    /** As in docs/wideband.md. */
    private static final int MOST_SPREAD_SAMPLES = 6;

    /** What {@code twrelay channels} divides the values by. */
    public enum Normalise {
        NOT,
        WHOLE_SET,
        EACH_USER
    }

    /** Indices from one up to another, as in a slice of Python's. */
    public record Span(int from, int to, int step) {
        public static final int END = Integer.MAX_VALUE;
    }

    /** The flags of {@code twrelay channels}. One that was not given is null, empty or 0, and the subcarrier -1. */
    public record Picks(
            List<Path> files,
            @Nullable String variable,
            @Nullable String axes,
            List<Integer> users,
            int pairs,
            long seed,
            List<Span> times,
            List<Span> antennas,
            int subcarrier,
            @Nullable String delays,
            int subcarriers,
            double bandwidthHz,
            @Nullable String frequencies,
            boolean fftOrder,
            double intervalSeconds,
            Normalise normalise) {}

    /**
     * What was taken from a data set.
     *
     * @param users both of each pair in turn
     * @param available how many users, times, antennas and paths the data set has, by the names of those axes
     * @param frequenciesHz empty where they are unknown
     * @param invalidTimes at which a user's channel is zero or not finite
     * @param meanGain at an antenna, before any normalising
     * @param correlations the least, the median and the greatest squared cosine between the two users; or none
     * @param continuity 1 if successive times are equal, 0 if they are unrelated, and NaN if there are none
     * @param delaySpreadSeconds of the user that has more, or NaN
     */
    public record Taken(
            String array,
            List<Integer> shape,
            List<Integer> users,
            Map<String, Integer> available,
            List<Double> frequenciesHz,
            int emptySubcarriers,
            int invalidTimes,
            double meanGain,
            List<Double> correlations,
            double continuity,
            double delaySpreadSeconds,
            double intervalSeconds) {}

    /**
     * What a data set's first file holds.
     *
     * @param command one that would take the likeliest
     * @param isStated whether the file itself gives that command's axes
     */
    public record Contents(int files, List<Listed> arrays, Optional<String> command, boolean isStated) {}

    /** An array of that file. */
    public record Listed(String name, boolean isComplex, List<Long> shape, List<String> axisNames) {}

    /** What the simulator's {@code ChannelSet} is made of. */
    public record Tracks(List<List<double[][][]>> snapshots, List<Double> frequenciesHz, double intervalSeconds) {}

    private final TensorFile file;
    private final Consumer<String> notes;
    private final Consumer<String> warnings;

    /** One after another: each is an array of both terminals, or the arrays h1, h2 and perhaps g1 and g2. */
    private final List<List<Layout>> parts;

    private final Layout first;
    private final double intervalSeconds;

    private ChannelArrays(TensorFile file, @Nullable String variable, Consumer<String> notes, Consumer<String> warnings)
            throws IOException {
        SetFile.requireKnown(file);
        intervalSeconds = Math.max(
                0,
                SetFile.read(file, SetFile.INTERVAL, 1).map(stored -> stored[0]).orElse(0.0));
        this.file = file;
        this.notes = notes;
        this.warnings = warnings;
        ChannelChoice choice = new ChannelChoice(file);
        List<Layout> separate = variable == null ? choice.separate() : List.of();
        parts = separate.isEmpty()
                ? choice.together(variable).stream().map(List::of).toList()
                : List.of(separate);
        first = parts.get(0).get(0);
    }

    /** Chooses the channels, and says which. Returns nothing for a file that does not hold arrays. */
    public static Optional<ChannelArrays> open(
            Path path, String label, @Nullable String variable, Consumer<String> notes, Consumer<String> warnings)
            throws IOException {
        Optional<TensorFile> file = TensorFile.open(path, label, warnings);
        if (file.isEmpty()) {
            return Optional.empty();
        }
        ChannelArrays arrays = new ChannelArrays(file.get(), variable, notes, warnings);
        arrays.announce();
        return Optional.of(arrays);
    }

    public static Contents list(Picks picks, Consumer<String> warnings) throws IOException {
        DataSet data = new DataSet(picks.files(), warnings);
        Optional<DataSet.Command> command = data.suggest(picks.variable());
        return new Contents(
                data.files.size(),
                data.first.tensors().stream()
                        .map(array -> new Listed(array.name(), array.isComplex(), array.shape(), array.axisNames()))
                        .toList(),
                command.map(DataSet.Command::line),
                command.filter(DataSet.Command::stated).isPresent());
    }

    /** Takes channels from a data set, and saves them if there is an output. */
    public static Taken take(Picks picks, @Nullable Path out, boolean force, Consumer<String> warnings)
            throws IOException {
        Optional.ofNullable(out).ifPresent(ArrayWriter::checkName);
        DataSet data = new DataSet(picks.files(), warnings);
        if (out != null) {
            new Outputs(picks.files(), force).claim(out);
        }
        Extraction extraction = new Extraction(data, picks, warnings);
        Taken taken = extraction.finish();
        if (out != null) {
            extraction.save(out);
        }
        return taken;
    }

    private void announce() {
        String arrays = parts.get(0).stream()
                .map(layout -> file.describe(layout.tensor()))
                .collect(Collectors.joining(" and "));
        int times = parts.stream().mapToInt(part -> part.get(0).length(TIME)).sum();
        int antennas = first.length(ANTENNA);
        boolean flat = isFlat();
        String line = file.label() + ": taking " + arrays + " as " + first.describe()
                + (parts.size() > 1 ? ", and the " + count(parts.size() - 1, "array") + " after it" : "") + ": "
                + (flat
                        ? count(times, "problem")
                        : count(times, "time") + " and " + first.length(SUBCARRIER) + " subcarriers")
                + " of " + count(antennas, "antenna");
        boolean stated =
                SetFile.isOne(file) || Suggestion.byNames(first.tensor()).isPresent();
        if (!first.tensor().isComplex() && !first.axes().contains(Axis.PART)) {
            warnings.accept(line + ", with no imaginary part");
        } else if (!stated && !flat) {
            warnings.accept(line + "; for other axes, name them as in " + command(parts.get(0)) + " --out set.npz");
        } else if (!stated
                && parts.size() == 1
                && times > 1
                && times <= Problem.MAX_ANTENNAS
                && first.axes().indexOf(TIME) == 0) {
            List<Axis> swapped = new ArrayList<>(first.axes());
            Collections.swap(swapped, swapped.indexOf(TIME), swapped.indexOf(ANTENNA));
            List<Layout> other = parts.get(0).stream()
                    .map(layout -> new Layout(layout.tensor(), swapped))
                    .toList();
            warnings.accept(line + "; if it is " + count(antennas, "problem") + " of " + count(times, "antenna")
                    + ", name the axes: " + command(other) + " --out set.npz");
        } else {
            notes.accept(line);
        }
    }

    private static String count(int number, String thing) {
        return number + " " + thing + (number == 1 ? "" : "s");
    }

    private String command(List<Layout> arrays) {
        return command(Suggestion.quoted(file.path().toString()), arrays);
    }

    /** The command that reads an array in this way, or h1 and h2 as the two users. */
    static String command(String files, List<Layout> arrays) {
        List<Axis> axes = new ArrayList<>(arrays.get(0).axes());
        if (arrays.size() > 1) {
            axes.add(0, USER);
        }
        String variable =
                arrays.stream().limit(2).map(layout -> layout.tensor().name()).collect(Collectors.joining(","));
        return Suggestion.command(files, variable, axes);
    }

    /** The command that saves these channels with a mean gain of 1. */
    public String normalisingCommand() {
        return (SetFile.isOne(file)
                        ? "twrelay channels " + Suggestion.quoted(file.path().toString())
                        : command(parts.get(0)))
                + " --normalise --out normalised.npz";
    }

    /** Of all the file's arrays, without the groups that they lie in. */
    public Stream<String> names() {
        return file.tensors().stream().map(Tensor::shortName);
    }

    /** The time from one row to the next, or 0 where the file does not say. */
    public double intervalSeconds() {
        return intervalSeconds;
    }

    public boolean isFlat() {
        return first.length(SUBCARRIER) == 1;
    }

    /**
     * Hands over a name with h1 and h2, and g1 and g2 if there are any, for each time and each subcarrier that is not
     * empty. Their parts are interleaved.
     */
    public void forEach(BiConsumer<String, double[][]> action) throws IOException {
        int[] empty = new int[1];
        read((snapshot, time) -> {
            boolean band = Stream.of(snapshot).anyMatch(Snapshots::isPair);
            for (int k = 0; k < snapshot.length; k++) {
                if (band && Stream.of(snapshot[k]).noneMatch(Snapshots::isChannel)) {
                    empty[0]++;
                } else {
                    action.accept(name(time, k), snapshot[k]);
                }
            }
        });
        if (empty[0] > 0) {
            notes.accept(file.label() + ": leaving out " + count(empty[0], "problem") + " on empty subcarriers");
        }
    }

    /** The same for one subcarrier of each time: the nearest to the middle of the band that is in use. */
    public void forEachTime(BiConsumer<String, double[][]> action) throws IOException {
        int middle = first.length(SUBCARRIER) / 2;
        read((snapshot, time) -> {
            Snapshots one = new Snapshots();
            one.add(snapshot, 0);
            int k = IntStream.of(one.inUse())
                    .boxed()
                    .min(Comparator.comparingInt(used -> Math.abs(used - middle)))
                    .orElse(middle);
            action.accept(name(time, k), snapshot[k]);
        });
    }

    private String name(int time, int subcarrier) {
        return isFlat() ? Integer.toString(time + 1) : "t" + time + "/k" + subcarrier;
    }

    /**
     * The valid times, on the subcarriers that are in use.
     *
     * @param sampleRateHz the band that subcarriers of unknown frequencies are taken to span
     * @param givenIntervalSeconds in place of the file's
     */
    public Tracks toTracks(double sampleRateHz, Optional<Double> givenIntervalSeconds) throws IOException {
        int count = first.length(SUBCARRIER);
        if (parts.stream()
                        .mapToDouble(part ->
                                2.0 * part.get(0).length(TIME) * part.get(0).length(ANTENNA) * count)
                        .sum()
                > Selection.MOST_VALUES) {
            throw new InputException(file.label() + " has over " + Selection.MOST_VALUES + " numbers; take fewer with"
                    + " twrelay channels --times");
        }
        Optional<double[]> tracks = SetFile.read(file, SetFile.TRACK, first.length(TIME));
        Snapshots all = new Snapshots();
        read((snapshot, time) -> all.add(
                Stream.of(snapshot).map(channels -> Arrays.copyOf(channels, 2)).toArray(double[][][]::new),
                tracks.map(stored -> (int) stored[time]).orElse(0)));
        int[] used = all.inUse();
        List<List<double[][][]>> whole = all.wholeTracks(used);
        if (whole.isEmpty()) {
            throw new InputException(
                    file.label() + " has no time at which both channels are valid across the band; mend one");
        }
        Optional<double[]> stated = SetFile.read(file, SetFile.FREQUENCIES, count);
        if (count > 1 && stated.isEmpty()) {
            warnings.accept(
                    file.label() + " does not say how wide its band is, so its subcarriers are taken to span the"
                            + " sample rate; give twrelay channels --bandwidth");
        }
        double interval = givenIntervalSeconds.orElse(intervalSeconds);
        if (interval > 0 && all.continuity() < LEAST_CONTINUITY) {
            warnings.accept(String.format(
                    Locale.ROOT,
                    "%s: successive times correlate by only %.2f, so the channel between them is a guess; set"
                            + " sim.channel_interval = 0 to hold each for a frame",
                    file.label(),
                    all.continuity()));
        }
        List<Double> frequenciesHz = stated.map(
                        hertz -> DoubleStream.of(hertz).boxed().toList())
                .orElse(Band.even(count, sampleRateHz).frequenciesHz());
        double spreadSeconds = all.delaySpreadSeconds(frequenciesHz);
        if (spreadSeconds * sampleRateHz > MOST_SPREAD_SAMPLES) {
            warnings.accept(String.format(
                    Locale.ROOT,
                    "%s has a delay spread of about %.0f samples, and the relay's filter is made for up to %d; if links"
                            + " fall short, lower radio.rate to %.2g MS/s",
                    file.label(),
                    spreadSeconds * sampleRateHz,
                    MOST_SPREAD_SAMPLES,
                    1e-6 * MOST_SPREAD_SAMPLES / spreadSeconds));
        }
        return new Tracks(whole, IntStream.of(used).mapToObj(frequenciesHz::get).toList(), interval);
    }

    /** Hands over each time's channels by subcarrier, with its count from 0. */
    private void read(ObjIntConsumer<double[][][]> action) throws IOException {
        int done = 0;
        for (List<Layout> part : parts) {
            Layout layout = part.get(0);
            int width = 2 * layout.length(ANTENNA);
            int subcarriers = layout.length(SUBCARRIER);
            if ((double) width * subcarriers > Selection.MOST_VALUES) {
                throw new InputException(file.label() + " has too many subcarriers; take one with twrelay channels");
            }
            List<Tensor.Reader> readers = new ArrayList<>();
            for (Layout array : part) {
                readers.add(array.tensor().source().open());
            }
            int batch = 1 + BATCH_VALUES / Math.max(1, width * subcarriers);
            for (int from = 0; from < layout.length(TIME) && subcarriers > 0; from += batch) {
                int[] times = IntStream.range(from, from + Math.min(batch, layout.length(TIME) - from))
                        .toArray();
                double[][][][] snapshots = new double[times.length][subcarriers][Math.max(2, part.size())][];
                for (int array = 0; array < part.size(); array++) {
                    double[] values = part.get(array).gather(readers.get(array), Map.of(TIME, times));
                    for (int row = 0; row < values.length / width; row++) {
                        snapshots[row / subcarriers % times.length][row % subcarriers][
                                        array + row / subcarriers / times.length] =
                                Arrays.copyOfRange(values, row * width, (row + 1) * width);
                    }
                }
                for (double[][][] snapshot : snapshots) {
                    action.accept(snapshot, done++);
                }
            }
        }
    }
}
