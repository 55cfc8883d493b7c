package org.twrelay.bridge.internal.recording;

import com.fasterxml.jackson.core.JsonGenerator;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import org.ejml.data.ZMatrixRMaj;
import org.jspecify.annotations.Nullable;
import org.twrelay.bridge.internal.Json;
import org.twrelay.internal.Decibels;
import org.twrelay.solver.Solution;
import org.twrelay.solver.Status;

/**
 * One line of {@code solve --json} or of a solutions file.
 *
 * @param sample from which sample the matrix holds, or -1 where that has no meaning
 * @param matrix null where the status has none
 */
public record SolutionLine(
        String name,
        long sample,
        Status status,
        double power,
        double lowerBound,
        List<Double> sinrs,
        List<Double> sinrLimits,
        @Nullable ZMatrixRMaj matrix) {
    public static SolutionLine of(String name, long sample, Solution solution) {
        return new SolutionLine(
                name,
                sample,
                solution.status(),
                solution.power(),
                solution.lowerBound(),
                List.of(solution.sinr(0), solution.sinr(1)),
                List.of(solution.sinrLimit(0), solution.sinrLimit(1)),
                solution.status().hasMatrix() ? solution.matrix().toDense() : null);
    }

    /** With its line break. */
    public byte[] toJson() {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (JsonGenerator out = Json.FACTORY.createGenerator(bytes)) {
            out.writeStartObject();
            out.writeStringField("name", name);
            if (sample >= 0) {
                out.writeNumberField("sample", sample);
            }
            out.writeStringField("status", status.label());
            if (matrix != null) {
                out.writeNumberField("power", power);
                out.writeNumberField("lower_bound", lowerBound);
                writeDecibels(out, "sinr_db", sinrs);
                writeMatrix(out, matrix);
            } else if (status != Status.INVALID) {
                writeDecibels(out, "max_sinr_db", sinrLimits);
            }
            out.writeEndObject();
            out.writeRaw('\n');
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    private static void writeDecibels(JsonGenerator out, String key, List<Double> ratios) throws IOException {
        out.writeFieldName(key);
        out.writeArray(ratios.stream().mapToDouble(Decibels::of).toArray(), 0, 2);
    }

    private static void writeMatrix(JsonGenerator out, ZMatrixRMaj matrix) throws IOException {
        out.writeArrayFieldStart("A");
        for (int row = 0; row < matrix.numRows; row++) {
            out.writeStartArray();
            for (int column = 0; column < matrix.numCols; column++) {
                out.writeArray(matrix.data, matrix.getIndex(row, column), 2);
            }
            out.writeEndArray();
        }
        out.writeEndArray();
    }
}
