package org.twrelay.app.sweep;

import java.util.List;
import java.util.stream.IntStream;
import org.twrelay.app.console.Table;

/**
 * What the studies share.
 *
 * @param measured pairs of channels, one a trial; empty for fading
 */
public record Experiment(
        String source,
        List<double[][]> measured,
        int antennas,
        int trials,
        long seed,
        double snrDb,
        double spreadDb,
        List<Double> targetsDb,
        double maxPower,
        List<Rival> rivals) {
    /** Trades the cost of building a solver against an even load on the cores. */
    private static final int TRIALS_PER_TASK = 200;

    /** Measures one trial. */
    interface Measurement {
        double of(Trial trial);
    }

    /** Runs trials on all cores. Each has its own seed, so it is the same draw for every solver and on any machine. */
    double[] measure(int count, int arraySize, Rival rival, Measurement measurement) {
        double[] results = new double[count];
        IntStream.range(0, (count + TRIALS_PER_TASK - 1) / TRIALS_PER_TASK)
                .parallel()
                .forEach(task -> {
                    Trial trial = new Trial(this, arraySize, rival);
                    for (int k = task * TRIALS_PER_TASK; k < Math.min(count, (task + 1) * TRIALS_PER_TASK); k++) {
                        trial.draw((int) ((long) k * trials / count));
                        results[k] = measurement.of(trial);
                    }
                });
        return results;
    }

    /** The conditions that a study holds fixed, for its plot. */
    String describe(int count, boolean withAntennas, boolean withTargets) {
        String targets = Table.brief(targetsDb.get(0))
                + (targetsDb.get(0).equals(targetsDb.get(1)) ? "" : " and " + Table.brief(targetsDb.get(1)));
        return source + ", " + count + " draws" + (withAntennas ? ", M = " + antennas : "") + ", SNR "
                + Table.brief(snrDb) + " dB"
                + (spreadDb > 0 ? ", powers and noises within " + Table.brief(spreadDb) + " dB" : "")
                + (withTargets ? ", targets " + targets + " dB" : "");
    }
}
