package org.twrelay.bridge.internal.iq;

import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Checks that several files are the antennas of one array, and finds how they line up in time. */
final class AntennaAlignment {
    private static final Pattern LAST_NUMBER = Pattern.compile("(.*?)(\\d{1,9})(\\D*)");

    private AntennaAlignment() {}

    /** How many samples each layout has before the latest of them starts. */
    static long[] leads(List<SampleLayout> layouts, double rateHz, Recording.Options options) {
        long[] none = new long[layouts.size()];
        Instant first = layouts.get(0).origin().start();
        long firstTime = layouts.get(0).firstTime();
        double[] starts = new double[layouts.size()];
        boolean indexed = layouts.stream().allMatch(layout -> layout.origin().indexed());
        boolean sameIndex = layouts.stream().allMatch(layout -> layout.firstTime() == firstTime);
        // Many writers count each file from 0, so equal indices leave it to the dates.
        boolean byIndex = indexed && !sameIndex;
        for (int k = 0; k < starts.length; k++) {
            Instant start = layouts.get(k).origin().start();
            starts[k] = byIndex
                    ? (double) (layouts.get(k).firstTime() - firstTime)
                    : first == null || start == null ? Double.NaN : CaptureInfo.secondsBetween(first, start) * rateHz;
        }
        double latest = Arrays.stream(starts).max().orElseThrow();
        long[] leads = Arrays.stream(starts)
                .mapToLong(start -> Math.round(latest - start))
                .toArray();
        long most = Arrays.stream(leads).max().orElseThrow();
        if (most == 0 || !options.useTimes()) {
            return none;
        }
        boolean precise =
                byIndex || layouts.stream().anyMatch(layout -> layout.origin().precisionS() * rateHz < 1.01);
        boolean overlap = IntStream.range(0, leads.length)
                .allMatch(k -> leads[k] < layouts.get(k).span());
        int last = IntStream.range(0, leads.length)
                .filter(k -> leads[k] == 0)
                .findFirst()
                .orElse(0);
        options.warn(layouts.get(last).data().label() + " starts " + most + " samples later than the earliest file"
                + (precise && overlap
                        ? "; dropping what the others have before it, unless you give --ignore-times"
                        : (overlap ? ", by dates that are coarser than a sample" : ", which has ended by then")
                                + "; taking all as starting together"));
        return precise && overlap ? leads : none;
    }

    static void checkFrequencies(List<SampleLayout> layouts, Consumer<String> warnings) {
        List<SampleLayout> tuned = layouts.stream()
                .filter(layout -> !layout.origin().tuningsHz().isEmpty())
                .toList();
        tuned.stream()
                .filter(layout -> differ(layout, 0, tuned.get(0)))
                .findFirst()
                .ifPresent(layout -> warnings.accept(
                        tuning(layout, 0) + ", and " + tuning(tuned.get(0), 0) + "; check that they are one array"));
        tuned.stream()
                .flatMap(layout -> layout.origin().tuningsHz().keySet().stream()
                        .filter(time -> differ(layout, time, layout))
                        .map(time -> tuning(layout, time) + " from sample " + time
                                + " on, after a retune, which changes the channels"))
                .findFirst()
                .ifPresent(warnings);
    }

    /** A shell sorts rx_ch10 before rx_ch2. */
    static void checkOrder(List<Path> inputs, Consumer<String> warnings) {
        for (int k = 1; k < inputs.size(); k++) {
            Matcher before = LAST_NUMBER.matcher(stem(inputs.get(k - 1)));
            Matcher after = LAST_NUMBER.matcher(stem(inputs.get(k)));
            if (before.matches()
                    && after.matches()
                    && before.group(1).equals(after.group(1))
                    && Long.parseLong(before.group(2)) > Long.parseLong(after.group(2))) {
                warnings.accept("the files' numbers are out of order, with " + inputs.get(k - 1) + " before "
                        + inputs.get(k) + "; the antennas are in the order given");
                return;
            }
        }
    }

    private static String stem(Path input) {
        return input.toString().replaceFirst("\\.\\p{Alpha}[\\w-]*$", "");
    }

    /** Whether a layout's frequency at a time is over a hertz from the one that the other starts on. */
    private static boolean differ(SampleLayout layout, long time, SampleLayout other) {
        return Math.abs(layout.origin().frequencyHzAt(time) - other.origin().frequencyHzAt(0)) > 1;
    }

    private static String tuning(SampleLayout layout, long time) {
        return layout.data().label() + " is at " + layout.origin().frequencyHzAt(time) / 1e6 + " MHz";
    }
}
