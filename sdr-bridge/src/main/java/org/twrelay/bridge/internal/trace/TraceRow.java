package org.twrelay.bridge.internal.trace;

import org.jspecify.annotations.Nullable;
import org.twrelay.internal.beamforming.WeightsCopy;

/** What is known of one frame. Channels are terminal 1's and then terminal 2's. The writer's thread owns it. */
@SuppressWarnings("ArrayRecordComponent") // Its records are never compared.
final class TraceRow {
    /** The outcome of a frame that found no room in the queue. */
    static final String UNTRACED = "untraced";

    /** What the relay believed, and what it made of that. */
    record Design(double[] uplinks, double[] downlinks, double[] expectedDb, WeightsCopy weights) {}

    /** What the simulator knows. */
    record Truth(
            double[] uplinks,
            double[] downlinks,
            double[] sinrsDb,
            double[] bits,
            double[] bitErrors,
            double[] goodputsBps,
            double[] packets,
            double[] packetErrors,
            double[] bitsPerSymbol) {}

    final long time;
    final double[] reportedDb = {Double.NaN, Double.NaN};
    long frame;
    String outcome = UNTRACED;

    @Nullable
    Design design;

    @Nullable
    Truth truth;

    TraceRow(long time) {
        this.time = time;
    }
}
