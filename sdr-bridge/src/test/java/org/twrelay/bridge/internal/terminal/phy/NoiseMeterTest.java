package org.twrelay.bridge.internal.terminal.phy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.twrelay.bridge.internal.TestSignals.mix;
import static org.twrelay.bridge.internal.TestSignals.noise;
import static org.twrelay.bridge.internal.TestSignals.power;
import static org.twrelay.bridge.internal.TestSignals.tone;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.twrelay.Frame;

class NoiseMeterTest {
    private static final double NOISE = 1e-6;

    private final SplittableRandom random = new SplittableRandom(1);
    private final NoiseMeter meter = new NoiseMeter(Frame.pilot(2048, 128, 8, true));
    private final ReceiveBuffer buffer = new ReceiveBuffer(1000);

    private void hear(float[] window) {
        buffer.append(0, window, 320);
        meter.measure(buffer, 0);
    }

    /** Windows of noise on a DC offset. Their ends are loud, as a timing error may make them. */
    private void hear(int windows, double power) {
        for (int k = 0; k < windows; k++) {
            float[] window = mix(noise(320, power, random), tone(320, 0.05, 2, 0), 0, 1, 0, 0);
            Arrays.fill(window, 0, 16, 0.5f);
            Arrays.fill(window, 624, 640, 0.5f);
            hear(window);
        }
    }

    private void assertNoiseAndDc() {
        assertThat(meter.power()).isCloseTo(NOISE, withinPercentage(6));
        assertThat(meter.floor()).isCloseTo(NOISE, withinPercentage(6));
        float[] dc = tone(1, 0.05, 2, 0);
        meter.removeDc(dc, 1);
        assertThat(power(dc, 0, 1)).isLessThan(NOISE / 100);
    }

    @Test
    void oneLoudWindowAndAnyNumberOfClippedOrBlankOnesDoNotCount() {
        hear(new float[640]);
        hear(1, 0.01);
        hear(6, NOISE);
        hear(40, 1);
        IntStream.range(0, 40).forEach(k -> hear(new float[640]));
        assertNoiseAndDc();
    }

    @Test
    void burstsThatRecurRaiseTheMeanButNotTheFloorAndAreForgotten() {
        for (int k = 0; k < 10; k++) {
            hear(3, NOISE);
            hear(1, 101 * NOISE);
        }
        assertThat(meter.power()).isCloseTo(26 * NOISE, withinPercentage(6));
        assertThat(meter.floor()).isCloseTo(NOISE, withinPercentage(6));
        hear(32, NOISE);
        assertNoiseAndDc();
    }

    @Test
    void aToneIsNoNoise() {
        hear(9, 0.01);
        meter.clear();
        IntStream.range(0, 9).forEach(k -> hear(mix(noise(320, NOISE, random), tone(320, 0.03, k, 0.8), 0, 1, 0, 0)));
        assertThat(meter.power()).isCloseTo(NOISE, withinPercentage(6));
    }
}
