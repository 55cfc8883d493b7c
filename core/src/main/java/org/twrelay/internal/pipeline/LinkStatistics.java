package org.twrelay.internal.pipeline;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.twrelay.LinkStatus;
import org.twrelay.RelayOptions;
import org.twrelay.internal.SinrTally;
import org.twrelay.internal.dsp.Decibels;
import org.twrelay.internal.estimation.ChannelState;
import org.twrelay.internal.plan.Plan;
import org.twrelay.internal.precoding.RelayUpdate;
import org.twrelay.internal.precoding.SinrForecast;

/**
 * One link's figures over a run. The transmit stage writes them; any thread may read them, and may see parts of two
 * frames.
 */
final class LinkStatistics {
    /** A cause is named if it weighs at least this share of the weightiest, and costs this much. */
    private static final double NAMED_SHARE = 0.3;

    private static final double LEAST_LOSS_DB = 0.2;
    /** Frames that the relay thinks good still count a little, for when the terminal reports otherwise. */
    private static final double LEAST_WEIGHT = 0.05;

    private final int terminal;
    private final double targetDb;
    private final int periodSamples;
    private final SinrTally designed = new SinrTally();
    private final SinrTally expected = new SinrTally();
    private final SinrTally reported = new SinrTally();
    private final double[] lossesDb = new double[LinkStatus.Cause.values().length];
    private double lossWeight;
    private double correctionDb;
    private boolean givenUp;
    private double payloadLevel = 1;
    private double spreadSum;
    private long spreads;

    LinkStatistics(Plan plan, int terminal) {
        this.terminal = terminal;
        targetDb = plan.get(RelayOptions.TARGETS_DB).get(terminal);
        periodSamples = plan.frame().periodSamples();
    }

    void add(RelayUpdate design, FrameLedger frames) {
        ChannelState estimate = design.estimate;
        double target = design.targets[terminal];
        long reportedTime = design.time() - (estimate.frame - estimate.reportedFrame[terminal]) * periodSamples;
        if (!Double.isNaN(estimate.reportedSinrDb[terminal]) && frames.wasRelayed(reportedTime)) {
            reported.add(Decibels.toPower(estimate.reportedSinrDb[terminal]), target);
        }
        correctionDb = design.correctionsDb[terminal];
        givenUp = design.givenUp[terminal];
        if (!design.status().hasMatrix()) {
            return;
        }
        designed.add(design.designedSinr(terminal), target);
        if (estimate.evidence.frames > 0) {
            SinrForecast expectation = design.expectations[terminal];
            expected.addLikely(
                    estimate.evidence.frames, expectation.sinr, expectation.outageChance, expectation.shortfallDb);
            double weight = estimate.evidence.frames * (LEAST_WEIGHT + expectation.outageChance);
            for (int k = 0; k < lossesDb.length; k++) {
                lossesDb[k] += weight * expectation.lossesDb[k];
            }
            lossWeight += weight;
            payloadLevel = estimate.evidence.payloadLevel[1 - terminal];
            if (Double.isFinite(estimate.evidence.spreadSamples)) {
                spreadSum += estimate.evidence.spreadSamples;
                spreads++;
            }
        }
    }

    /** Allocates. */
    LinkStatus status() {
        double[] losses = lossesDb.clone();
        double least = Math.max(
                LEAST_LOSS_DB * lossWeight,
                NAMED_SHARE * Arrays.stream(losses).max().orElseThrow());
        List<LinkStatus.Cause> causes = Stream.of(LinkStatus.Cause.values())
                .filter(cause -> losses[cause.ordinal()] > least)
                .sorted(Comparator.comparingDouble(cause -> -losses[cause.ordinal()]))
                .toList();
        return new LinkStatus(
                targetDb,
                figure(designed),
                figure(expected),
                figure(reported),
                correctionDb,
                givenUp,
                Decibels.of(payloadLevel),
                spreadSum / spreads,
                causes);
    }

    private static LinkStatus.Sinr figure(SinrTally tally) {
        return new LinkStatus.Sinr(
                tally.frames(), tally.meanDb(), tally.latestDb(), tally.outage(), tally.shortfallDb());
    }
}
