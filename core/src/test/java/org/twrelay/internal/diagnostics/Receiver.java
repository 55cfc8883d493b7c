package org.twrelay.internal.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Objects;
import org.twrelay.Counters;
import org.twrelay.Frame;
import org.twrelay.RelayOptions;
import org.twrelay.SampleBlock;
import org.twrelay.internal.Air;
import org.twrelay.internal.channel.ChannelSounder;
import org.twrelay.internal.channel.ChannelState;
import org.twrelay.internal.channel.Feedback;
import org.twrelay.internal.frontend.FrontEnd;
import org.twrelay.internal.frontend.NoiseEstimator;
import org.twrelay.internal.plan.Plan;

/** The receive stage's chain up to the monitor, on two terminals that arrive 30 dB over the noise. */
final class Receiver {
    static final Frame FRAME = Frame.pilot(4096, 64, 8, false);
    static final Frame.Window PAYLOAD = new Frame.Window(FRAME.soundingWindow(1).end(), FRAME.slotSamples());

    final Plan plan = Air.plan(3, FRAME, new RelayOptions());
    final double[][] channels = {Air.channel(3, 1, 30), Air.channel(3, 2, 30)};
    final double[] reciprocity = {1, 0, 0, 1, 0.8, -0.6};
    final FrontEnd frontEnd = new FrontEnd(plan, new Counters());
    final NoiseEstimator noise = new NoiseEstimator(plan.kernel(), 3, FRAME.quiet(), true);
    final ChannelSounder sounder = new ChannelSounder(plan, new Counters());
    final ChannelState state = new ChannelState(plan);

    Air pilots() {
        return new Air(plan).pilot(0, 0, channels[0]).pilot(1, 0, channels[1]);
    }

    /** Each terminal's payload is noise, this much louder than its sounding. */
    Air payloads(double firstLevel, double secondLevel) {
        return pilots().source(PAYLOAD, Air.times(channels[0], Math.sqrt(firstLevel), 0))
                .source(PAYLOAD, Air.times(channels[1], Math.sqrt(secondLevel), 0));
    }

    /** Returns the slot's preamble, in which both terminals have to be heard. */
    SampleBlock sound(SampleBlock slot) {
        SampleBlock preamble = Objects.requireNonNull(frontEnd.preambleOf(slot));
        noise.update(preamble);
        assertThat(sounder.sound(preamble, noise, reciprocity, state, new Feedback()))
                .isTrue();
        return preamble;
    }
}
