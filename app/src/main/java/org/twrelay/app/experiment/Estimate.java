package org.twrelay.app.experiment;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.BetaDistribution;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.stat.StatUtils;

/**
 * A figure over several seeds, with its two-sided 95% confidence interval; NaN for whichever does not exist. The frames
 * of one seed are correlated, so the seed is the unit that is sampled.
 */
record Estimate(double value, double low, double high) {
    private static final double TAIL = 0.025;

    /** Of a quantile. The library's own would swamp the bound on a small bit error rate. */
    private static final double ACCURACY = 1e-18;

    /** The mean of the values that exist, with Student's interval. */
    static Estimate mean(double[] values) {
        double[] known = Arrays.stream(values).filter(Double::isFinite).toArray();
        double mean = StatUtils.mean(known);
        double reach = known.length < 2
                ? Double.NaN
                : student(known.length - 1) * Math.sqrt(StatUtils.variance(known) / known.length);
        return new Estimate(mean, mean - reach, mean + reach);
    }

    /** The same for a figure that cannot be negative. */
    static Estimate meanOfPositive(double[] values) {
        Estimate mean = mean(values);
        return new Estimate(mean.value, Math.max(0, mean.low), mean.high);
    }

    /**
     * The median, between the order statistics that enclose it whatever the distribution, which takes six seeds. A
     * missing value counts as infinite, so that the seeds that went worst are not left out.
     */
    static Estimate median(double[] values) {
        double[] sorted = Arrays.stream(values)
                .map(value -> Double.isNaN(value) ? Double.POSITIVE_INFINITY : value)
                .sorted()
                .toArray();
        int count = sorted.length;
        double median = (sorted[(count - 1) / 2] + sorted[count / 2]) / 2;
        int rank = new BinomialDistribution(null, count, 0.5).inverseCumulativeProbability(TAIL);
        return rank < 1
                ? new Estimate(median, Double.NaN, Double.NaN)
                : new Estimate(median, sorted[rank - 1], sorted[count - rank]);
    }

    /**
     * The share of all trials that failed, from each seed's share and its number of trials. The interval is Korn and
     * Graubard's for a clustered sample: Clopper and Pearson's, on as many independent trials as the spread between the
     * seeds is worth. Where nothing shows that spread, as with no failures, each seed is worth one trial.
     */
    static Estimate share(double[] shares, double[] trials) {
        int[] seeds = IntStream.range(0, shares.length)
                .filter(k -> trials[k] > 0 && !Double.isNaN(shares[k]))
                .toArray();
        if (seeds.length == 0) {
            return new Estimate(Double.NaN, Double.NaN, Double.NaN);
        }
        double total = Arrays.stream(seeds).mapToDouble(k -> trials[k]).sum();
        double share =
                Arrays.stream(seeds).mapToDouble(k -> shares[k] * trials[k]).sum() / total;
        double worth = seeds.length;
        if (seeds.length > 1 && share > 0 && share < 1) {
            double squares = Arrays.stream(seeds)
                    .mapToDouble(k -> Math.pow(trials[k] * (shares[k] - share) / total, 2))
                    .sum();
            double variance = squares * seeds.length / (seeds.length - 1);
            double fewSeeds = Math.pow(student(total - 1) / student(seeds.length - 1), 2);
            worth = Math.max(seeds.length, Math.min(total, share * (1 - share) / variance) * fewSeeds);
        }
        double failures = share * worth;
        return new Estimate(
                share,
                share == 0 ? 0 : beta(TAIL, failures, worth - failures + 1),
                share == 1 ? 1 : beta(1 - TAIL, failures + 1, worth - failures));
    }

    private static double student(double degreesOfFreedom) {
        return new TDistribution(null, degreesOfFreedom).inverseCumulativeProbability(1 - TAIL);
    }

    private static double beta(double quantile, double a, double b) {
        return new BetaDistribution(null, a, b, ACCURACY).inverseCumulativeProbability(quantile);
    }
}
