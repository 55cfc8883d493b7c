package org.twrelay.bridge.internal.sim;

import java.util.SplittableRandom;
import org.twrelay.bridge.TestbedOptions;
import org.twrelay.internal.dsp.Signals;

/** A noise-like transmitter that the relay hears during its uplink slots: always, or with exponential pauses. */
final class Interferer {
    /** Its channel to each antenna, which includes its power. */
    final double[] channel;

    private final boolean present;
    private final double duty;
    private final double burstSamples;
    private final SplittableRandom timing;
    private final float[] samples;
    private long burstStart;

    Interferer(Scenario scenario, int slotSamples) {
        channel = new double[2 * scenario.antennas()];
        duty = scenario.get(TestbedOptions.INTERFERER_DUTY);
        present = scenario.interfererPower() > 0 && duty > 0;
        burstSamples = Math.max(1, scenario.get(TestbedOptions.INTERFERER_BURST_SECONDS) * scenario.sampleRateHz());
        timing = scenario.stream(1);
        samples = new float[present ? 2 * slotSamples : 0];
        burstStart = present ? pause() : 0;
    }

    /** Whether it is there all the time, and so part of the noise that the best relay would know of. */
    boolean isSteady() {
        return duty == 1;
    }

    void nextSlot(long time, SplittableRandom random) {
        for (int j = 0; j < samples.length; j++) {
            long now = time + j / 2;
            while (!isSteady() && now >= burstStart + burstSamples) {
                burstStart += Math.round(burstSamples) + pause();
            }
            samples[j] = isSteady() || now >= burstStart ? (float) (random.nextGaussian() * Math.sqrt(0.5)) : 0;
        }
    }

    void addTo(float[] heard, int antenna) {
        Signals.addScaled(samples, 0, samples.length / 2, channel, antenna, heard);
    }

    private long pause() {
        return Math.round(timing.nextExponential() * burstSamples * (1 - duty) / duty);
    }
}
