package org.twrelay.bridge.internal.terminal.phy;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ReceiveBufferTest {
    private final ReceiveBuffer buffer = new ReceiveBuffer(8);

    private void append(int time, int count) {
        float[] samples = new float[2 * count];
        IntStream.range(0, 2 * count).forEach(j -> samples[j] = (time + j / 2) * (j % 2 == 0 ? 1 : -1));
        buffer.append(time, samples, count);
    }

    private float[] copy(int time, int count) {
        float[] samples = new float[2 * count];
        buffer.copy(time, samples, count);
        return samples;
    }

    @Test
    void itKeepsTheLatestSamplesByTheirTimeAndZerosAroundThem() {
        append(5, 6);
        append(11, 4);
        assertThat(List.of(buffer.start(), buffer.end())).containsExactly(8L, 15L);
        assertThat(copy(7, 3)).containsExactly(0, 0, 8, -8, 9, -9);
        assertThat(copy(13, 3)).containsExactly(13, -13, 14, -14, 0, 0);
    }

    @Test
    void aGapEndsWhatCameBefore() {
        append(1, 2);
        append(4, 1);
        assertThat(copy(2, 3)).containsExactly(0, 0, 0, 0, 4, -4);
    }
}
