package org.twrelay.bridge.internal.record;

import com.fasterxml.jackson.core.JsonGenerator;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import org.ejml.data.ZMatrixRMaj;
import org.twrelay.bridge.internal.file.Json;
import org.twrelay.internal.beamforming.WeightsCopy;
import org.twrelay.internal.dsp.Decibels;
import org.twrelay.solver.Status;

/**
 * One line of {@code solve --json} or of a solutions file.
 *
 * @param sample from which sample the weights hold, or -1 where that has no meaning
 */
record SolutionLine(String name, long sample, WeightsCopy design) {
    /** With its line break. */
    byte[] toJson() {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (JsonGenerator out = Json.FACTORY.createGenerator(bytes)) {
            out.writeStartObject();
            out.writeStringField("name", name);
            if (sample >= 0) {
                out.writeNumberField("sample", sample);
            }
            out.writeStringField("status", design.status().label());
            if (!design.taps().isEmpty()) {
                out.writeNumberField("power", design.power());
                writeWeights(out);
            } else if (design.status() != Status.INVALID) {
                writeDecibels(out, "max_sinr_db", design.sinrLimits());
            }
            out.writeEndObject();
            out.writeRaw('\n');
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    private void writeWeights(JsonGenerator out) throws IOException {
        if (design.isFilter()) {
            writeDecibels(out, "sinr_db", design.sinrs());
            out.writeNumberField("first_tap", design.firstTap());
            out.writeArrayFieldStart("taps");
            for (ZMatrixRMaj tap : design.taps()) {
                writeMatrix(out, tap);
            }
            out.writeEndArray();
        } else {
            out.writeFieldName("lower_bound");
            writeFinite(out, design.lowerBound());
            if (!Double.isNaN(design.excess())) {
                out.writeFieldName("excess_db");
                writeFinite(out, Decibels.of(design.excess()));
            }
            writeDecibels(out, "sinr_db", design.sinrs());
            out.writeFieldName("A");
            writeMatrix(out, design.taps().get(0));
        }
    }

    private static void writeDecibels(JsonGenerator out, String key, List<Double> ratios) throws IOException {
        out.writeArrayFieldStart(key);
        for (double ratio : ratios) {
            writeFinite(out, Decibels.of(ratio));
        }
        out.writeEndArray();
    }

    /** JSON has no number for what a link gets of a matrix that sends it nothing. */
    private static void writeFinite(JsonGenerator out, double value) throws IOException {
        if (Double.isFinite(value)) {
            out.writeNumber(value);
        } else {
            out.writeNull();
        }
    }

    private static void writeMatrix(JsonGenerator out, ZMatrixRMaj matrix) throws IOException {
        out.writeStartArray();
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
