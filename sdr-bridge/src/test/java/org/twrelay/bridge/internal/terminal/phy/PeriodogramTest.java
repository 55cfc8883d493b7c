package org.twrelay.bridge.internal.terminal.phy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.twrelay.bridge.internal.TestSignals.mix;
import static org.twrelay.bridge.internal.TestSignals.noise;
import static org.twrelay.bridge.internal.TestSignals.power;
import static org.twrelay.bridge.internal.TestSignals.tone;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PeriodogramTest {
    @ParameterizedTest
    @ValueSource(ints = {-64, -21, 0, 1, 63})
    void itsPeakIsThatOfAPlainSumOverTheSamples(int bin) {
        double step = 2 * Math.PI * bin / 128;
        float[] x = mix(noise(100, 1, new SplittableRandom(1)), tone(100, 1, 2, step), 0, 1, 0, 0);
        float[] turned = mix(new float[200], x, 0, 1, 0, -step);
        double re = IntStream.range(0, 100).mapToDouble(n -> turned[2 * n]).sum();
        double im = IntStream.range(0, 100).mapToDouble(n -> turned[2 * n + 1]).sum();

        Periodogram periodogram = new Periodogram(100);
        assertThat(periodogram.findPeak(new float[200])).isNaN();
        periodogram.findPeak(tone(100, 9, 0, 1));
        assertThat(periodogram.findPeak(x))
                .isCloseTo((re * re + im * im) / (100 * power(x, 0, 100)), withinPercentage(0.01));
        assertThat(periodogram.peakStep()).isCloseTo(step, within(1e-9));
    }
}
