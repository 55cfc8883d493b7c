package org.twrelay.internal.dsp;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each filter's response against a true delay's, frequency by frequency. */
class FractionalDelayTest {
    private static double errorAt(FractionalDelay delay, int position, double frequency) {
        double re = -1;
        double im = 0;
        for (int k = 0; k < delay.length(); k++) {
            double phase = 2
                    * Math.PI
                    * frequency
                    * (delay.firstSample(position) + k - (double) position / FractionalDelay.STEPS);
            re += delay.taps(position)[k] * Math.cos(phase);
            im += delay.taps(position)[k] * Math.sin(phase);
        }
        return re * re + im * im;
    }

    /** The error at the worst position, for a spectrum. */
    private static double errorDb(FractionalDelay delay, DoubleUnaryOperator spectrum) {
        double[] frequencies =
                IntStream.range(0, 1000).mapToDouble(k -> (k + 0.5) / 2000).toArray();
        double worst = IntStream.range(-FractionalDelay.STEPS, 0)
                .mapToDouble(position -> DoubleStream.of(frequencies)
                        .map(f -> spectrum.applyAsDouble(f) * errorAt(delay, position, f))
                        .sum())
                .max()
                .orElseThrow();
        return Decibels.of(worst / DoubleStream.of(frequencies).map(spectrum).sum());
    }

    @ParameterizedTest
    @CsvSource({"0.1, 4", "0.5, 8", "0.675, 10", "0.75, 14", "0.84, 24"})
    void aNarrowerBandTakesFewerTapsForTheSameError(double band, int taps) {
        assertThat(FractionalDelay.over(band).length()).isEqualTo(taps);
        assertThat(errorDb(FractionalDelay.over(band), f -> f < band / 2 ? 1 : 0))
                .isLessThan(-56.9);
    }

    @Test
    void ourOwnPulseLosesNothingByTheShortFilter() {
        DoubleUnaryOperator raisedCosine = f -> 1 + Math.cos(Math.PI * Math.max(0, Math.min(1, (f - 0.1625) / 0.175)));
        assertThat(errorDb(FractionalDelay.over(0.675), raisedCosine))
                .isLessThan(errorDb(FractionalDelay.WIDEST, raisedCosine));
    }
}
