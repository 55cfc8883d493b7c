package org.twrelay.bridge.internal.terminal.phy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.twrelay.bridge.internal.TestSignals.errorDb;
import static org.twrelay.bridge.internal.TestSignals.mix;
import static org.twrelay.bridge.internal.TestSignals.noise;
import static org.twrelay.bridge.internal.TestSignals.qpsk;
import static org.twrelay.bridge.internal.TestSignals.tone;

import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.internal.frame.Waveform;

class ToneCancellerTest {
    private static final int SAMPLES = 4000;

    private final SplittableRandom random = new SplittableRandom(1);
    private final ToneCanceller canceller = new ToneCanceller(SAMPLES);
    private final float[] wanted = noise(SAMPLES, 1, random);

    /** How much the canceller changes what was wanted, in dB over its noise. */
    private double errorAfter(float[] lines) {
        float[] x = mix(lines, wanted, 0, 1, 0, 0);
        canceller.cancel(x);
        return errorDb(x, wanted, 0, SAMPLES);
    }

    /** A fit with five terms takes 5/4000 of the noise, or -29 dB. */
    @ParameterizedTest
    @ValueSource(doubles = {0.2, 30, 1000})
    void aToneOfAnyStrengthAndFrequencyGoes(double amplitude) {
        for (int trial = 0; trial < 30; trial++) {
            assertThat(errorAfter(tone(SAMPLES, amplitude, trial, random.nextDouble(-Math.PI, Math.PI))))
                    .isLessThan(-22);
            assertThat(canceller.parameters()).isEqualTo(5);
        }
    }

    @Test
    void soDoSeveralAndOneThatDrifts() {
        float[] lines = mix(tone(SAMPLES, 30, 0, 1), tone(SAMPLES, 1, 0, -1), 0, 1, 0, 0);
        for (int n = 0; n < SAMPLES; n++) {
            mix(lines, tone(1, 10 + 5.0 * n / SAMPLES, 0.3 * n + 1e-7 * n * n, 0), n, 1, 0, 0);
        }
        assertThat(errorAfter(lines)).isLessThan(-18);
    }

    @Test
    void aLoudBurstNeitherHidesAToneNorSpoilsItsFit() {
        mix(wanted, noise(400, 1e6, random), 1500, 1, 0, 0);
        assertThat(errorAfter(tone(SAMPLES, 3, 0, 0.7))).isLessThan(-22);
    }

    @Test
    void aPayloadAndSilenceStayExactlyAsTheyWere() {
        for (int trial = 0; trial < 50; trial++) {
            float[] x = trial == 0 ? new float[2 * SAMPLES] : Waveform.burst(qpsk(SAMPLES / 2, random));
            float[] before = x.clone();
            canceller.cancel(x);
            assertThat(x).isEqualTo(before);
        }
    }
}
