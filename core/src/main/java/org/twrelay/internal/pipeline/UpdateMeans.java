package org.twrelay.internal.pipeline;

import java.util.List;
import org.twrelay.ChannelUpdate;
import org.twrelay.RelayListener;

/** The means that a run reports. The transmit stage writes them, and they are read when it has stopped. */
final class UpdateMeans implements RelayListener {
    private final double[] shareSums = new double[2];
    private double powerSum;
    private long matrices;
    private long updates;

    @Override
    public void onUpdate(ChannelUpdate update) {
        updates++;
        shareSums[0] += update.explainedShare(0);
        shareSums[1] += update.explainedShare(1);
        if (update.solution().status().hasMatrix()) {
            matrices++;
            powerSum += update.power();
        }
    }

    double power() {
        return powerSum / matrices;
    }

    List<Double> explainedShares() {
        return List.of(shareSums[0] / updates, shareSums[1] / updates);
    }
}
