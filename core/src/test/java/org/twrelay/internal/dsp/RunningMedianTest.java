package org.twrelay.internal.dsp;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RunningMedianTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 4, 7})
    void itIsTheLowerMiddleOfTheLastValuesSorted(int length) {
        double[] values = new SplittableRandom(1).doubles(40, -5, 5).toArray();
        RunningMedian median = new RunningMedian(length);
        assertThat(median.get()).isZero();
        for (int count = 1; count <= values.length; count++) {
            median.add(values[count - 1]);
            double[] last = Arrays.copyOfRange(values, Math.max(0, count - length), count);
            Arrays.sort(last);
            assertThat(median.get()).isEqualTo(last[(last.length - 1) / 2]);
            assertThat(median.count()).isEqualTo(count);
        }
    }
}
