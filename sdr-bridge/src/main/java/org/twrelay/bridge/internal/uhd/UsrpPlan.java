package org.twrelay.bridge.internal.uhd;

import java.util.List;
import java.util.function.Consumer;
import org.twrelay.SampleFormat;
import org.twrelay.bridge.UsrpOptions;

/** {@link UsrpOptions}, as they stood when the radio was opened. */
public record UsrpPlan(
        String args,
        String library,
        List<Integer> channels,
        String subdevices,
        double sampleRateHz,
        Tuning tuning,
        Side rx,
        Side tx,
        String clockSource,
        String timeSource,
        Streams streams,
        Consumer<String> warnings) {
    /** What both directions are tuned to. */
    public record Tuning(double frequencyHz, double bandwidthHz, boolean timed) {}

    /** What differs between receive and transmit. */
    public record Side(String port, double gainDb) {}

    /** How samples travel. */
    public record Streams(
            SampleFormat format,
            int packetSamples,
            boolean separateBursts,
            int advanceSamples,
            int leadZeros,
            int tailZeros) {}

    Side side(Direction direction) {
        return direction == Direction.RX ? rx : tx;
    }
}
