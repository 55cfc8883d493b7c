package org.twrelay.bridge.internal.terminal.phy;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class LdpcCodeTest {
    /** The matrices are those of the manual, expanded here as the standard defines. */
    @Test
    void everyCodewordMeetsEveryParityCheckOfTheStandard() throws IOException {
        List<String> manual = Files.readAllLines(Path.of("../docs/ldpc.txt")).stream()
                .map(String::strip)
                .toList();
        SplittableRandom random = new SplittableRandom(1);
        assertThat(LdpcCode.ALL).hasSize(12);
        for (int length : new int[] {648, 1296, 1944}) {
            for (int over : new int[] {2, 3, 4, 6}) {
                int title = manual.indexOf("n = " + length + ", rate " + (over - 1) + "/" + over);
                assertThat(title).isPositive();
                int dataBits = length - length / over;
                byte[] word = new byte[length];
                for (int j = 0; j < dataBits; j++) {
                    word[j] = (byte) random.nextInt(2);
                }
                byte[] data = Arrays.copyOf(word, dataBits);
                LdpcCode.of(length, 24 - 24 / over).encode(word, 0);
                assertThat(word).startsWith(data);
                manual.subList(title + 1, title + 1 + 24 / over).forEach(row -> check(row.split(" +", -1), word));
            }
        }
    }

    private static void check(String[] row, byte[] word) {
        int size = word.length / 24;
        for (int z = 0; z < size; z++) {
            int sum = 0;
            for (int column = 0; column < 24; column++) {
                sum ^= row[column].equals("-") ? 0 : word[column * size + (z + Integer.parseInt(row[column])) % size];
            }
            assertThat(sum).isZero();
        }
    }
}
