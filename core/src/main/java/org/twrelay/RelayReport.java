package org.twrelay;

import java.util.List;
import java.util.Optional;
import org.HdrHistogram.Histogram;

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
}
