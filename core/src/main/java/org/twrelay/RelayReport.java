package org.twrelay;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import org.HdrHistogram.Histogram;
import org.twrelay.internal.dsp.Decibels;

/**
 * What a run did.
 *
 * @param counters the run's counters
 * @param hotPathBytes what the JVM reports as allocated by the stage threads after warm-up, or -1 where it does not say
 * @param turnaroundNs for each block sent, the time from when its last sample was due until the radio had it
 * @param meanPower the mean power of the solutions that had a matrix, or NaN
 * @param explainedShares for each terminal, the mean share of its sounding that one channel vector explains, or NaN
 * @param skewSamples how late each antenna receives; empty without skew correction
 * @param calibration the last calibration, if there was one
 */
public record RelayReport(
        Counters counters,
        long hotPathBytes,
        Histogram turnaroundNs,
        double meanPower,
        List<Double> explainedShares,
        List<Double> skewSamples,
        Optional<Calibration> calibration) {
    public long count(Counter counter) {
        return counters.get(counter);
    }

    /** A few lines for a person to read. */
    @Override
    public String toString() {
        StringJoiner lines = new StringJoiner("\n").add("Counted     " + counters);
        if (!Double.isNaN(meanPower)) {
            lines.add(String.format(Locale.ROOT, "Power       %.1f dBFS on average", Decibels.of(meanPower)));
        }
        if (explainedShares.stream().noneMatch(share -> share.isNaN())) {
            lines.add("Flat model  explains " + joined(explainedShares, "%.3f", " and ") + " of the soundings");
        }
        if (!skewSamples.isEmpty()) {
            lines.add("Skew        " + joined(skewSamples, "%.2f", " ") + " samples");
        }
        calibration.ifPresent(
                last -> lines.add(String.format(Locale.ROOT, "Calibration %.1f dB of residual", last.residualDb())));
        return lines.add(String.format(
                        Locale.ROOT,
                        "Turnaround  p50 %.0f, p99 %.0f, max %.0f us",
                        turnaroundNs.getValueAtPercentile(50) / 1e3,
                        turnaroundNs.getValueAtPercentile(99) / 1e3,
                        turnaroundNs.getMaxValue() / 1e3))
                .add("Allocated   " + (hotPathBytes < 0 ? "unknown" : hotPathBytes + " bytes on the stages"))
                .toString();
    }

    private static String joined(List<Double> values, String format, String separator) {
        return values.stream()
                .map(value -> String.format(Locale.ROOT, format, value))
                .collect(Collectors.joining(separator));
    }
}
