package org.twrelay.app.text;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.charset.StandardCharsets;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.ejml.data.ZMatrixRMaj;
import org.twrelay.bridge.internal.file.Json;
import org.twrelay.internal.dsp.Decibels;
import org.twrelay.solver.Problem;

/** The two lines that a user's program reads and writes: a problem, and its matrix. */
public final class JsonMatrices {
    private static final ObjectReader ONE_VALUE =
            new ObjectMapper(Json.FACTORY.copy()).reader().with(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

    private JsonMatrices() {}

    /** A problem with white noise, as {@link JsonProblems} reads it, with its line break. */
    public static byte[] question(Problem problem) {
        ObjectNode line = Json.object();
        for (int k = 0; k < 4; k++) {
            double[] channel = k < 2 ? problem.uplink(k) : problem.downlink(k - 2);
            ArrayNode entries = line.putArray(ProblemRow.channelName(k));
            for (int j = 0; j < channel.length; j += 2) {
                entries.addArray().add(channel[j]).add(channel[j + 1]);
            }
        }
        line.set("p", pair(problem::power));
        line.put("noise_relay", problem.relayNoise());
        line.set("noise", pair(problem::terminalNoise));
        line.set("sinr_db", pair(i -> Decibels.of(problem.target(i))));
        if (problem.echoResidual(0) + problem.echoResidual(1) > 0) {
            line.set("echo_residual_db", pair(i -> Decibels.of(problem.echoResidual(i))));
        }
        return (line + "\n").getBytes(StandardCharsets.UTF_8);
    }

    /**
     * Fills a square matrix from an answer, or returns false for one that says there is none.
     *
     * @throws IllegalArgumentException with what an answer has to be
     */
    public static boolean readAnswer(String line, ZMatrixRMaj a) {
        JsonNode rows;
        try {
            rows = ONE_VALUE.readTree(line).get("A");
        } catch (JsonProcessingException e) {
            throw new IllegalArgumentException("an answer must be one whole line of JSON", e);
        }
        if (rows == null) {
            throw new IllegalArgumentException("an answer must be {\"A\": ...}, or {\"A\": null} for no matrix");
        } else if (rows.isNull() || (rows.isArray() && rows.isEmpty())) {
            // MATLAB and Octave have [] for null.
            return false;
        }
        int size = a.numRows;
        for (int m = 0; m < size; m++) {
            for (int j = 0; j < size; j++) {
                JsonNode entry = size == 1
                        ? unwrapped(rows)
                        : listOf(size, listOf(size, rows).get(m)).get(j);
                a.set(m, j, part(entry, 0, size), part(entry, 1, size));
            }
        }
        return true;
    }

    /** Octave leaves out the dimensions of length 1. */
    private static JsonNode unwrapped(JsonNode value) {
        return value.isArray() && value.size() == 1 ? unwrapped(value.get(0)) : value;
    }

    private static JsonNode listOf(int size, JsonNode value) {
        if (!value.isArray() || value.size() != size) {
            throw wrongShape(size);
        }
        return value;
    }

    /** An entry may also be a real number, or text such as {@code 1+2j}. MATLAB and Octave write NaN as null. */
    private static double part(JsonNode entry, int index, int size) {
        if (entry.isTextual()) {
            return Numbers.complex(entry.asText(), '.')[index];
        }
        JsonNode part = entry.isArray() && entry.size() == 2 ? entry.get(index) : entry;
        if (!part.isNumber() && !part.isNull()) {
            throw wrongShape(size);
        }
        return part.isNull() ? Double.NaN : index == 0 || entry.isArray() ? part.asDouble() : 0;
    }

    private static IllegalArgumentException wrongShape(int size) {
        return new IllegalArgumentException("A must be " + size + " by " + size + ", as a list of rows of [re, im]");
    }

    private static ArrayNode pair(IntToDoubleFunction value) {
        return Json.numbers(IntStream.range(0, 2).mapToDouble(value));
    }
}
