package org.twrelay.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;

class SamplesTest {
    private final SampleBlock block =
            Samples.blockOf(new double[][] {{9, 9, 1, 2, 3, -8, 9, 9}, {0, 1, 2, 3, 4, 5, 6, 7}});

    @Test
    void theSumsOfAWindowMatchThoseWorkedByHand() {
        assertThat(Samples.meanRe(block, 0, 1, 2)).isEqualTo(2);
        assertThat(Samples.meanIm(block, 0, 1, 2)).isEqualTo(-3);
        assertThat(Samples.variance(block, 0, 1, 2)).isEqualTo(1 + 25);
        assertThat(Samples.peak(block, 0, 1, 2)).isEqualTo(8);
        assertThat(Samples.energy(block, 1)).isEqualTo(140);
        assertThat(Samples.power(block, 1)).isEqualTo(5 + 13);
    }

    @Test
    void aColumnIsOneSampleOfEveryRow() {
        double[] column = new double[4];
        Samples.column(block, 2, column);
        assertThat(column).containsExactly(3, -8, 4, 5);
    }

    @ParameterizedTest
    @EnumSource(SampleFormat.class)
    void samplesAreWrittenAndReadAtTheirPlacesInAnyFormat(SampleFormat format) {
        SampleBlock other = new SampleBlock(2, 4, format);
        Samples.write(new float[] {9, 9, 0.5f, -0.25f, 0.125f, 0.75f, 9, 9}, 1, 2, other, 1, 2);
        float[] read = {7, 7, 7, 7, 7, 7, 7, 7, 7, 7};
        Samples.read(other, 1, 1, 3, read, 1);
        assertThat(read).containsExactly(new float[] {7, 7, 0, 0, 0.5f, -0.25f, 0.125f, 0.75f, 7, 7}, within(0.01f));
    }

    @Test
    void aCopyBeyondTheRowOrTheArrayIsRefused() {
        assertThatThrownBy(() -> Samples.read(block, 0, 3, new float[4])).isInstanceOf(IndexOutOfBoundsException.class);
        assertThatThrownBy(() -> Samples.write(new float[4], 1, 2, block, 0, 0))
                .isInstanceOf(IndexOutOfBoundsException.class);
    }

    @Test
    void aConversionKeepsTheTimeAndTellsOfASampleThatIsNotFinite() {
        Kernel kernel = Kernels.named("java");
        Meter meter = new Meter(false);
        SampleBlock part = new SampleBlock(2, 2, SampleFormat.CF32);
        block.setSpan(100, 4);
        block.set(1, 3, Float.NaN, 0);
        assertThat(Samples.convert(kernel, block, 2, part, 2, meter)).isFalse();
        assertThat(Samples.convert(kernel, block, 1, part, 2, meter)).isTrue();
        assertThat(part.time()).isEqualTo(101);
        assertThat(part.im(0, 1)).isEqualTo(-8);
        assertThat(meter.energy()).isEqualTo(78 + 54);
    }
}
