package org.twrelay.internal.pipeline;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.twrelay.ChannelUpdate;
import org.twrelay.Counter;
import org.twrelay.SampleBlock;
import org.twrelay.internal.plan.Plan;
import org.twrelay.solver.Problem;
import org.twrelay.solver.Solution;

/**
 * One entry of the ring: a block of an uplink slot, and whatever changes at its first sample. The receive stage fills
 * it, the solver stage adds the solution, and the transmit stage reads it. The ring's sequences hand it on.
 */
final class BlockEvent implements ChannelUpdate {
    final SampleBlock block;
    /** When the block's last sample was due, as {@link System#nanoTime}. */
    long dueNs;

    boolean opensFrame;
    boolean closesFrame;
    /** Whether the slot ends here because samples are missing. */
    boolean truncated;
    /** Why nothing of this frame may be relayed, if the receive stage knows a reason. */
    @Nullable
    Counter silence;

    int firstPilotAntenna;
    int pilotAntennas;

    boolean updated;
    final Problem problem;
    final Solution solution;
    final double[] explainedShare = {Double.NaN, Double.NaN};
    final double[] noisePower;
    final double[] transmitAdvance;

    private final double matchedFilterGain;

    BlockEvent(Plan plan) {
        int antennas = plan.antennas();
        block = new SampleBlock(antennas, Blocks.capacitySamples(plan), Blocks.ringFormat(plan));
        problem = new Problem(antennas);
        solution = new Solution(antennas);
        noisePower = new double[antennas];
        Arrays.fill(noisePower, Double.NaN);
        transmitAdvance = new double[antennas];
        matchedFilterGain = plan.matchedFilterGain();
    }

    void reset() {
        silence = null;
        pilotAntennas = 0;
        updated = false;
    }

    @Override
    public long time() {
        return block.time();
    }

    @Override
    public Problem problem() {
        return problem;
    }

    @Override
    public Solution solution() {
        return solution;
    }

    @Override
    public double expectedSinr(int terminal) {
        return matchedFilterGain * solution.sinr(terminal);
    }

    @Override
    public double explainedShare(int terminal) {
        return explainedShare[terminal];
    }

    @Override
    public double noisePower(int antenna) {
        return noisePower[antenna];
    }
}
