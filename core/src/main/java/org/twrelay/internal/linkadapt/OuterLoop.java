package org.twrelay.internal.linkadapt;

import java.util.Arrays;
import org.twrelay.LinkStatus;
import org.twrelay.internal.frame.LinkReport;

/**
 * Outer-loop link adaptation: moves one link until its terminal's reports hold an outage with the least power.
 *
 * <p>The correction steps up on each miss and creeps down otherwise, by amounts in the ratio that makes the misses
 * settle at their share. That alone would be slow to arrive, so the loop also keeps what each recent frame needed,
 * which is the correction that would have put it just on the line, and jumps when far too many or too few of
 * those are over the present one.
 *
 * <p>A link that is still short at the loop's ceiling has its last step put to a {@link PowerTrial}. Each step that
 * gains nothing is taken back, and lowers the ceiling. Later, the step over that ceiling is tried in the same way.
 */
final class OuterLoop {
    /** A model that is further off than this has something else wrong with it, which power should not hide. */
    static final double MOST_CORRECTION_DB = LinkStatus.MOST_CORRECTION_DB;

    /** The line is one step of a report over that of an outage, for its rounding and scatter. */
    private static final double GUARD_DB = 0.25;

    /** Under half of the 1 dB between the target and an outage, so that the sawtooth costs 0.2 dB on average. */
    private static final double STEP_DB = 0.4;

    /** Five jumps reach either end of the range. */
    private static final double LONGEST_JUMP_DB = MOST_CORRECTION_DB / 5;

    /**
     * Either link's miss spoils a frame. With the guard, this leaves each about half of the outage where the
     * SINR scatters by 1 dB, and up to three quarters where it scatters more.
     */
    private static final double SHARE_OF_OUTAGE = 0.75;

    /** A frame that needs two jumps more than most, as in a deep fade or when it was cut short, is not chased alone. */
    private static final double HOPELESS_DB = 2 * LONGEST_JUMP_DB;

    /** At an outage of a tenth, this many misses in a row come by chance once in a thousand frames. */
    private static final int RUN = 3;

    /** The worst of so many is exceeded by 3% of frames, which is about the outage that is usually asked for. */
    private static final int KEPT_NEEDS = 32;

    /** A link that was given up is tried again when its SINR has moved by half of what a trial could gain. */
    private static final double NEW_SITUATION_DB = PowerTrial.STEP_DB / 2;

    /** That is judged on an average of as many reports, which scatters by under 0.4 dB where each does by 1 dB. */
    private static final int AVERAGED_REPORTS = 4;

    /** It is also tried after so many reports: fewer would find a cure sooner, and spend more on trials. */
    private static final int RETRY_REPORTS = 256;

    /** This frame, and the oldest that a report can name. */
    private static final int REMEMBERED_FRAMES = LinkReport.MOST_AGE_FRAMES + 1;

    private final double lineDb;
    private final double missShare;
    private final double creepDb;
    private final long[] frames = new long[REMEMBERED_FRAMES];
    private final double[] corrections = new double[REMEMBERED_FRAMES];
    private final boolean[] limited = new boolean[REMEMBERED_FRAMES];
    private final double[] needs = new double[KEPT_NEEDS];
    private long reports;
    private int missesInARow;
    private double correctionDb;
    private final PowerTrial trial = new PowerTrial();
    private double ceilingDb = MOST_CORRECTION_DB;

    /** While the loop rests at its ceiling: for how much longer, and the average SINR at the start and now. */
    private int reportsUntilRetry;

    private double restingSinrDb;
    private double averageSinrDb;

    OuterLoop(double targetDb, double outage) {
        lineDb = targetDb - SinrTally.OUTAGE_DB + GUARD_DB;
        missShare = SHARE_OF_OUTAGE * outage;
        creepDb = STEP_DB * missShare / (1 - missShare);
        averageSinrDb = targetDb;
        Arrays.fill(frames, Long.MIN_VALUE);
    }

    /** How much higher than the model asks the link should be aimed. */
    double correctionDb() {
        return correctionDb;
    }

    /** Whether the link is short, and more power has been found not to help or is not allowed. */
    boolean hasGivenUp() {
        return (reportsUntilRetry > 0 || ceilingDb < MOST_CORRECTION_DB) && averageSinrDb < lineDb;
    }

    /** What made the link short has been cured by other means, so what the loop has learnt no longer holds. */
    void restart() {
        Arrays.fill(frames, Long.MIN_VALUE);
        reports = 0;
        missesInARow = 0;
        reportsUntilRetry = 0;
        trial.stop();
        ceilingDb = MOST_CORRECTION_DB;
        correctionDb = Math.min(0, correctionDb);
    }

    /** A frame has been designed with the present correction. */
    void designed(long frame, boolean atPowerLimit) {
        int place = Math.floorMod(frame, REMEMBERED_FRAMES);
        frames[place] = frame;
        corrections[place] = correctionDb;
        limited[place] = atPowerLimit;
    }

    /**
     * Takes what the terminal measured in a frame, once. A report of a frame that was not designed here is passed over.
     */
    void reported(long frame, double sinrDb) {
        int place = Math.floorMod(frame, REMEMBERED_FRAMES);
        boolean miss = sinrDb < lineDb;
        if (frames[place] != frame) {
            return;
        }
        averageSinrDb += (sinrDb - averageSinrDb) / AVERAGED_REPORTS;
        if (trial.isRunning()) {
            if (trial.add(corrections[place], sinrDb)) {
                endTrial();
            }
        } else if (!miss || !limited[place]) {
            needs[(int) (reports++ % KEPT_NEEDS)] = corrections[place] + lineDb - sinrDb;
            missesInARow = miss ? missesInARow + 1 : 0;
            rest();
            if (miss) {
                climb(corrections[place]);
            } else {
                descend();
            }
        }
        correctionDb = trial.isRunning() ? trial.nextDb() : correctionDb;
    }

    /** Steps count from the correction that the frame had, so that reports which are on their way do not add up. */
    private void climb(double usedDb) {
        double step = STEP_DB;
        if (missesInARow >= RUN || missesInARow == reports) {
            step = Math.min(LONGEST_JUMP_DB, Math.max(step, leastNeed(Math.min(RUN, missesInARow)) - usedDb + STEP_DB));
        } else if (areTooManyOver(usedDb)) {
            // As far as they all ask, but past one jump only as far as this frame shows that they still do.
            while (step < Math.max(LONGEST_JUMP_DB, need(0) - usedDb) && areTooManyOver(usedDb + step)) {
                step += STEP_DB;
            }
        } else if (countNeedsUnder(need(0) - HOPELESS_DB) > Math.min(reports, KEPT_NEEDS) / 2) {
            return;
        }
        correctionDb = Math.min(ceilingDb, Math.max(correctionDb, usedDb + step));
        if (usedDb == ceilingDb && reportsUntilRetry == 0) {
            trial.start(Math.min(ceilingDb, MOST_CORRECTION_DB - PowerTrial.STEP_DB));
        }
    }

    private void endTrial() {
        boolean upwards = trial.lowerDb() > ceilingDb - PowerTrial.STEP_DB / 2;
        boolean gains = trial.gainDb() >= PowerTrial.LEAST_GAIN_DB;
        correctionDb = Math.min(MOST_CORRECTION_DB, trial.lowerDb() + (gains ? PowerTrial.STEP_DB : 0));
        // Where power helps by half of itself or more, whatever held the link back has gone.
        ceilingDb = upwards && trial.gainDb() > NEW_SITUATION_DB ? MOST_CORRECTION_DB : correctionDb;
        trial.stop();
        // A step that gains nothing puts the one under it in doubt, so that no mistaken trial stands for good.
        if (!gains && correctionDb > PowerTrial.STEP_DB / 2) {
            trial.start(Math.max(0, correctionDb - PowerTrial.STEP_DB));
        } else if (!upwards || !gains) {
            reportsUntilRetry = RETRY_REPORTS;
        }
    }

    /** Counts a report of a rest down. Its first few show the SINR at the ceiling. */
    private void rest() {
        if (reportsUntilRetry > RETRY_REPORTS - 2 * AVERAGED_REPORTS) {
            restingSinrDb = averageSinrDb;
        }
        boolean changed = Math.abs(averageSinrDb - restingSinrDb) > NEW_SITUATION_DB;
        reportsUntilRetry = changed ? 0 : Math.max(0, reportsUntilRetry - 1);
    }

    private void descend() {
        int count = (int) Math.min(reports, KEPT_NEEDS);
        double most = Double.NEGATIVE_INFINITY;
        for (int age = 0; age < count; age++) {
            most = Math.max(most, need(age));
        }
        // The fewer frames have been seen, the more the worst of them understates the worst to come.
        double spare = correctionDb - most - STEP_DB - 4 * (most - leastNeed(count) + STEP_DB) / count;
        correctionDb -= count > RUN ? Math.max(creepDb, Math.min(LONGEST_JUMP_DB, spare / 2)) : 0;
        correctionDb = Math.max(-MOST_CORRECTION_DB, correctionDb);
    }

    /** Whether several recent frames within reach needed more: two deviations over the share that may. */
    private boolean areTooManyOver(double levelDb) {
        double allowed = missShare * Math.min(reports, KEPT_NEEDS);
        return countNeedsUnder(MOST_CORRECTION_DB) - countNeedsUnder(levelDb)
                > Math.max(RUN - 1, allowed + 2 * Math.sqrt(allowed));
    }

    private double need(int age) {
        return needs[(int) ((reports - 1 - age) % KEPT_NEEDS)];
    }

    private double leastNeed(int count) {
        double least = Double.POSITIVE_INFINITY;
        for (int age = 0; age < count; age++) {
            least = Math.min(least, need(age));
        }
        return least;
    }

    private int countNeedsUnder(double levelDb) {
        int count = 0;
        for (int age = 0; age < Math.min(reports, KEPT_NEEDS); age++) {
            count += need(age) < levelDb ? 1 : 0;
        }
        return count;
    }
}
