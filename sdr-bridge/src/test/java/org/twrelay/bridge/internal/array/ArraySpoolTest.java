package org.twrelay.bridge.internal.array;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.twrelay.bridge.internal.array.OutputArray.Element;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.types.MatFile;
import us.hebi.matlab.mat.types.Matrix;

/** What is written for MATLAB, as MFL reads it. The tests of the commands have NumPy and SciPy read the files. */
class ArraySpoolTest {
    @TempDir
    Path folder;

    /** Of 9.6 MB, so that it is transposed in two parts. */
    @Test
    void aLongArrayKeepsEveryElementInItsPlace() throws IOException {
        try (MatFile file = saved(1000)) {
            Matrix cube = file.getMatrix("cube");
            assertThat(cube.getDimensions()).containsExactly(1000, 3, 5, 40);
            assertThat(IntStream.range(0, 600_000)
                            .filter(j -> {
                                int[] index = {j / 600, j / 200 % 3, j / 40 % 5, j % 40};
                                return cube.getDouble(index) != 2 * j || cube.getImaginaryDouble(index) != 2 * j + 1;
                            })
                            .count())
                    .isZero();
            assertThat(file.getMatrix("count").getDouble(999, 0)).isEqualTo(999);
            assertThat(file.getCell("word").getChar(999).getString()).isEqualTo("Zoë 999");
        }
        assertThat(folder.toFile().list()).containsExactly("out.mat");
    }

    @Test
    void noRowsMakeEmptyArrays() throws IOException {
        try (MatFile file = saved(0)) {
            assertThat(file.getMatrix("cube").getDimensions()).containsExactly(0, 3, 5, 40);
        }
    }

    @Test
    void anArrayThatTheFormatCannotHoldIsRefusedBeforeItIsRead() {
        OutputArray huge = new OutputArray("A", Element.COMPLEX, List.of(1 << 23, 4, 4), InputStream::nullInputStream);
        assertThatThrownBy(() -> ArrayWriter.save(folder.resolve("out.mat"), List.of(huge)))
                .hasMessageContaining("too large for a .mat");
        assertThat(folder).isEmptyDirectory();
    }

    private MatFile saved(int rows) throws IOException {
        ArraySpool spool = new ArraySpool(
                folder.resolve("spool"),
                List.of(
                        new ArraySpool.Column("cube", Element.COMPLEX, List.of(3, 5, 40)),
                        new ArraySpool.Column("word", Element.text(9), List.of()),
                        new ArraySpool.Column("count", Element.WHOLE, List.of())));
        for (int row = 0; row < rows; row++) {
            spool.add(List.of(
                    IntStream.range(1200 * row, 1200 * (row + 1))
                            .asDoubleStream()
                            .toArray(),
                    "Zoë " + row,
                    (long) row));
            if (row % 300 == 0) {
                spool.flush();
            }
        }
        spool.saveAs(folder.resolve("out.mat"), List.of());
        return Mat5.readFromFile(folder.resolve("out.mat").toFile());
    }
}
