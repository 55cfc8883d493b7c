package org.twrelay.internal.precoding;

import org.twrelay.SampleBlock;
import org.twrelay.internal.kernel.Samples;
import org.twrelay.internal.plan.Plan;
import org.twrelay.internal.waveform.Waveform;

/** The beacon at its level, where the frame has one. */
final class Beacon {
    private final SampleBlock samples;
    private final boolean wanted;

    Beacon(Plan plan) {
        samples = Samples.blockOf((float) Math.sqrt(plan.beaconPower()), Waveform.beacon(plan.antennas()));
        wanted = plan.frame().hasBeacon();
    }

    /** Lays it over the first answer of a slot. */
    Outgoing over(Outgoing answer) {
        return wanted ? answer.overlay(samples) : answer;
    }

    Outgoing alone(Outgoing out, long time) {
        return out.copy(samples, time);
    }
}
