package org.twrelay.app.sweep;

import java.util.Arrays;
import java.util.Locale;
import java.util.function.DoubleConsumer;
import java.util.function.DoublePredicate;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import org.twrelay.app.console.Table;
import org.twrelay.internal.dsp.Decibels;
import org.twrelay.internal.plan.Plan;
import org.twrelay.solver.Problem;

/** The questions that a sweep answers. */
public enum Study {
    TARGET,
    ANTENNAS,
    CORRELATION,
    EXCESS,
    REGION,
    OUTAGE,
    SPREAD;

    private static final String POWER_AXIS = "Median relay power (dB over unit terminal power)";
    /** From none to twice the power. */
    private static final double[] MARGINS_DB = {0, 0.5, 1, 2, 3};
    /** Far beyond any link, so that the limit always decides. */
    private static final double UNREACHABLE_DB = 90;
    /** A point of the region takes about twenty solves, so it uses fewer draws. */
    private static final int REGION_TRIALS = 300;

    /** And a filter takes several hundred. */
    private static final int SPREAD_TRIALS = 200;

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    public boolean needsFading() {
        return this == ANTENNAS || this == CORRELATION || this == SPREAD;
    }

    public int mostAntennas() {
        return this == SPREAD ? Plan.MOST_FILTER_ANTENNAS : Problem.MAX_ANTENNAS;
    }

    /** Tells {@code progress} the fraction done. */
    public Chart run(Experiment e, DoubleConsumer progress) {
        return switch (this) {
            case TARGET ->
                power(
                        new Chart(
                                "Relay power against the target",
                                e.describe(e.trials(), true, false),
                                "Target SINR of both links (dB)",
                                POWER_AXIS,
                                e.source(),
                                "target_db",
                                "median_power_db",
                                "share_met"),
                        steps(Math.min(0, e.snrDb() - 20), Math.max(e.snrDb() + 4, 4), 13),
                        e,
                        (trial, target) -> trial.aim(target, target).powerDb(),
                        progress);
            case ANTENNAS ->
                power(
                        new Chart(
                                        "Relay power against the number of antennas",
                                        e.describe(e.trials(), false, true),
                                        "Antennas",
                                        POWER_AXIS,
                                        e.source(),
                                        "antennas",
                                        "median_power_db",
                                        "share_met")
                                .withLogX(),
                        new double[] {1, 2, 3, 4, 6, 8, 12, 16, 32, 64},
                        e,
                        (trial, antennas) -> trial.powerDb(),
                        progress);
            case CORRELATION ->
                power(
                        new Chart(
                                "Relay power against channel correlation",
                                e.describe(e.trials(), true, true),
                                "Squared cosine between h1 and h2",
                                POWER_AXIS,
                                e.source(),
                                "correlation",
                                "median_power_db",
                                "share_met"),
                        new double[] {0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99},
                        e,
                        (trial, correlation) -> trial.correlate(correlation).powerDb(),
                        progress);
            case EXCESS -> excess(e, progress);
            case REGION -> region(e, progress);
            case OUTAGE -> outage(e, progress);
            case SPREAD -> spread(e, progress);
        };
    }

    /** The median, since power has no mean under fading; a draw that a solver cannot serve counts as infinite. */
    private Chart power(
            Chart chart,
            double[] xs,
            Experiment e,
            ToDoubleBiFunction<Trial, Double> powerDb,
            DoubleConsumer progress) {
        int done = 0;
        for (Rival rival : e.rivals()) {
            for (double x : xs) {
                int antennas = this == ANTENNAS ? (int) x : e.antennas();
                double[] powers = e.measure(e.trials(), antennas, rival, trial -> powerDb.applyAsDouble(trial, x));
                Arrays.sort(powers);
                chart.add(rival.label(), x, powers[powers.length / 2], share(powers, Double::isFinite));
                progress.accept((double) ++done / (xs.length * e.rivals().size()));
            }
        }
        return chart;
    }

    private static Chart excess(Experiment e, DoubleConsumer progress) {
        Chart chart = new Chart(
                        "Power over the optimum",
                        e.describe(e.trials(), true, true),
                        "Excess power (dB)",
                        "Share of feasible draws with more excess, or no answer",
                        e.source(),
                        "excess_db",
                        "share_above")
                .withLogX()
                .withLogY();
        for (Rival rival : e.rivals()) {
            double[] excess = Arrays.stream(e.measure(e.trials(), e.antennas(), rival, Trial::excessDb))
                    .filter(db -> !Double.isNaN(db))
                    .toArray();
            for (double thresholdDb : new double[] {0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 3, 5, 7, 10, 15, 20}) {
                chart.add(rival.label(), thresholdDb, share(excess, db -> db > thresholdDb));
            }
            progress.accept((e.rivals().indexOf(rival) + 1.0) / e.rivals().size());
        }
        return chart;
    }

    /** Each point fixes the ratio of the two SINRs, and takes the highest pair that fits. Two slots halve the rates. */
    private static Chart region(Experiment e, DoubleConsumer progress) {
        int trials = Math.min(e.trials(), REGION_TRIALS);
        Chart chart = new Chart(
                "Rate region at a relay power of " + Table.brief(e.maxPower()),
                e.describe(trials, true, false),
                "Mean rate to terminal 1 (bit/s/Hz)",
                "Mean rate to terminal 2 (bit/s/Hz)",
                e.source(),
                "rate1",
                "rate2",
                "sinr_ratio_db");
        double[] ratiosDb = {-40, -24, -16, -10, -6, -3, 0, 3, 6, 10, 16, 24, 40};
        int done = 0;
        for (Rival rival : e.rivals()) {
            for (double ratioDb : ratiosDb) {
                double[] sinr2Db = e.measure(
                        trials,
                        e.antennas(),
                        rival,
                        trial -> UNREACHABLE_DB
                                + trial.aim(UNREACHABLE_DB + ratioDb, UNREACHABLE_DB)
                                        .loweredDb(e.maxPower()));
                chart.add(rival.label(), meanRate(sinr2Db, ratioDb), meanRate(sinr2Db, 0), ratioDb);
                progress.accept((double) ++done / (ratiosDb.length * e.rivals().size()));
            }
        }
        return chart;
    }

    private static Chart outage(Experiment e, DoubleConsumer progress) {
        Rival rival = e.rivals().get(0);
        Chart chart = new Chart(
                        "Outage against estimation error (" + rival.label() + ")",
                        e.describe(e.trials(), true, true),
                        "Estimation error over channel power (dB)",
                        "Share of draws with a link under its target",
                        e.source(),
                        "error_db",
                        "outage")
                .withLogY()
                .withSeries("margin");
        double[] errorsDb = steps(-40, -5, 15);
        int done = 0;
        for (double marginDb : MARGINS_DB) {
            for (double errorDb : errorsDb) {
                double[] outages = e.measure(
                        e.trials(), e.antennas(), rival, trial -> trial.isInOutage(errorDb, marginDb) ? 1 : 0);
                chart.add(Table.brief(marginDb) + " dB margin", errorDb, share(outages, outage -> outage > 0));
                progress.accept((double) ++done / (errorsDb.length * MARGINS_DB.length));
            }
        }
        return chart;
    }

    private static Chart spread(Experiment e, DoubleConsumer progress) {
        int trials = Math.min(e.trials(), SPREAD_TRIALS);
        Chart chart = new Chart(
                        "Relay power against delay spread (" + e.rivals().get(0).label() + ")",
                        "TDL-A at 20 MS/s, " + e.describe(trials, true, true),
                        "Delay spread (ns)",
                        POWER_AXIS,
                        e.source(),
                        "delay_spread_ns",
                        "median_power_db",
                        "share_met")
                .withSeries("weights");
        double[] spreadsNs = {0, 10, 20, 30, 50, 75, 100, 150, 200, 300};
        int[] lengths = {1, 17, 33, 65, 127};
        int done = 0;
        for (int taps : lengths) {
            SpreadTrial wideband = new SpreadTrial(e, taps);
            for (double spreadNs : spreadsNs) {
                Trial trial = new Trial(e, e.antennas(), e.rivals().get(0));
                double[] powers = new double[trials];
                for (int k = 0; k < trials; k++) {
                    trial.draw(k);
                    powers[k] = wideband.powerDb(trial, spreadNs * 1e-9);
                }
                Arrays.sort(powers);
                chart.add(
                        taps == 1 ? "one matrix" : taps + " taps",
                        spreadNs,
                        powers[trials / 2],
                        share(powers, Double::isFinite));
                progress.accept((double) ++done / (spreadsNs.length * lengths.length));
            }
        }
        return chart;
    }

    private static double meanRate(double[] sinrDb, double offsetDb) {
        return Arrays.stream(sinrDb)
                .map(db -> 0.5 * Math.log1p(Decibels.toPower(db + offsetDb)) / Math.log(2))
                .average()
                .orElse(0);
    }

    private static double share(double[] values, DoublePredicate test) {
        return (double) Arrays.stream(values).filter(test).count() / values.length;
    }

    private static double[] steps(double from, double to, int count) {
        return IntStream.range(0, count)
                .mapToDouble(k -> from + k * (to - from) / (count - 1))
                .toArray();
    }
}
