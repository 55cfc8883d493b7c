package org.twrelay.bridge.internal.terminal.phy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.twrelay.bridge.internal.TestSignals.errorDb;
import static org.twrelay.bridge.internal.TestSignals.mix;
import static org.twrelay.bridge.internal.TestSignals.noise;
import static org.twrelay.bridge.internal.TestSignals.qpsk;
import static org.twrelay.bridge.internal.TestSignals.tone;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.twrelay.internal.dsp.Decibels;
import org.twrelay.internal.dsp.Signals;

class PolynomialGainTest {
    private final SplittableRandom random = new SplittableRandom(1);

    /** A least-squares fit is left with the noise's power times its terms over its observations. */
    @ParameterizedTest
    @CsvSource({"1000, 1, 5", "1000, 16, 5", "400, 1, 4", "130, 16, 2"})
    void itFindsAPolynomialAsExactlyAsTheNoiseAllows(int count, int stride, int terms) {
        PolynomialGain gain = new PolynomialGain(count);
        float[] truth = new float[2 * count];
        for (int j = 0; j < truth.length; j++) {
            for (int order = 0; order < terms; order++) {
                truth[j] += (float) (Math.cos(order + j % 2) * Math.pow(2.0 * (j / 2) / count - 1, order));
            }
        }
        double error = 0;
        for (int draw = 0; draw < 40; draw++) {
            float[] reference = qpsk(count, random);
            float[] x = new float[2 * count];
            Signals.multiply(reference, truth, 1, count, x);
            gain.observe(mix(noise(count, 0.1, random), x, 0, 1, 0, 0), reference, stride);
            gain.fit();
            error += Decibels.toPower(errorDb(gain.values, truth, 0, count)) / 40;
        }
        assertThat(gain.parameters()).isEqualTo(terms);
        assertThat(error).isCloseTo(0.1 * terms * stride / count, withinPercentage(30));
    }

    @Test
    void withNothingObservedItStaysARampOrAConstant() {
        PolynomialGain gain = new PolynomialGain(4);
        gain.observe(tone(4, 1, 1, 0), tone(4, 1, 0, 0), 1);
        gain.fit();
        Arrays.fill(gain.values, 7);
        gain.reset(true);
        gain.fit();
        assertThat(gain.values).containsExactly(-1, 0, -0.5f, 0, 0, 0, 0.5f, 0);
        gain.reset(false);
        assertThat(gain.values).containsExactly(1, 0, 1, 0, 1, 0, 1, 0);
    }
}
