package org.twrelay.internal.precoding;

import org.jspecify.annotations.Nullable;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.frame.Waveform;
import org.twrelay.internal.kernel.Samples;
import org.twrelay.internal.plan.Plan;

/** The beacon at its level, where the frame has one, and the echo of the soundings that may follow it. */
final class Beacon {
    /** Noise alone scatters by 7% between windows this long, so a receiver that hears this much more has an echo. */
    private static final double LEAST_OVER_NOISE = 1.5;

    private final SampleBlock samples;
    private final SampleBlock withEcho;
    private final boolean wanted;
    private final int periodSamples;
    private final double amplitude;

    Beacon(Plan plan) {
        amplitude = Math.sqrt(plan.beaconPower());
        samples = Samples.blockOf((float) amplitude, Waveform.beacon(plan.antennas()));
        withEcho = new SampleBlock(
                plan.antennas(), Math.max(samples.length(), plan.frame().echoEnd()), SampleFormat.CF32);
        withEcho.copyFrom(samples, 0, 0, samples.length());
        wanted = plan.frame().hasBeacon();
        periodSamples = plan.frame().periodSamples();
    }

    /** Null where the frame has no beacon. */
    @Nullable
    SampleBlock samples() {
        return wanted ? samples : null;
    }

    /** Lays it over the first answer of a slot. */
    MeteredBlock over(MeteredBlock answer) {
        return wanted ? answer.overlay(samples) : answer;
    }

    /**
     * For the first block of a slot that is not relayed. The antennas take turns with the echo, so that no fade hides
     * it.
     */
    SampleBlock alone(SampleBlock received) {
        int quiet = samples.length();
        int count = Math.min(received.length(), withEcho.capacity()) - quiet;
        int m = Math.floorMod(Math.floorDiv(received.time(), periodSamples), withEcho.antennas());
        double power = count > 0 ? Samples.variance(received, m, quiet, count) : 0;
        if (!(power > LEAST_OVER_NOISE * Samples.variance(received, m, 0, quiet) && Double.isFinite(power))) {
            withEcho.setSpan(received.time(), quiet);
            return withEcho;
        }
        double gain = amplitude / Math.max(Math.sqrt(power), Samples.peak(received, m, quiet, count) / 2);
        double dcRe = Samples.meanRe(received, m, 0, quiet);
        double dcIm = Samples.meanIm(received, m, 0, quiet);
        withEcho.clear(quiet, count);
        for (int n = quiet; n < quiet + count; n++) {
            withEcho.set(
                    m, n, (float) (gain * (received.re(m, n) - dcRe)), (float) (gain * (received.im(m, n) - dcIm)));
        }
        withEcho.setSpan(received.time(), quiet + count);
        return withEcho;
    }
}
