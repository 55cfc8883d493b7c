package org.twrelay.bridge.internal.record;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongUnaryOperator;
import java.util.stream.Stream;
import org.ejml.data.ZMatrixRMaj;
import org.jspecify.annotations.Nullable;
import org.twrelay.InputException;
import org.twrelay.WeightSource;
import org.twrelay.bridge.internal.file.Json;
import org.twrelay.bridge.internal.file.Messages;
import org.twrelay.internal.kernel.Weights;
import org.twrelay.solver.Status;

/**
 * A run's solutions file as the weights of its replay, read as they are needed. Its numbers are written with all their
 * digits, so they come back to the bit. A frame that has no line is silent.
 */
public final class StoredSolutions implements WeightSource, AutoCloseable {
    private final Path file;
    private final BufferedReader reader;
    private final int antennas;
    private final int tapCount;
    private final LongUnaryOperator timeOfSample;

    private @Nullable JsonNode line;
    private long lineNumber;
    private long lineTime = Long.MIN_VALUE;

    StoredSolutions(Path file, int antennas, int tapCount, LongUnaryOperator timeOfSample) {
        this.file = file;
        this.antennas = antennas;
        this.tapCount = tapCount;
        this.timeOfSample = timeOfSample;
        try {
            reader = Files.newBufferedReader(file);
        } catch (IOException e) {
            throw Messages.unreadable(file, e);
        }
    }

    @Override
    public Weights at(long time) {
        while (lineTime < time) {
            advance();
        }
        return line == null || lineTime > time ? Weights.NONE : weightsOf(line);
    }

    @Override
    public void close() {
        try {
            reader.close();
        } catch (IOException onlyRead) {
            // Nothing is lost.
        }
    }

    private void advance() {
        try {
            String text = reader.readLine();
            lineNumber++;
            line = text == null ? null : parse(text);
        } catch (IOException e) {
            throw Messages.unreadable(file, e);
        }
        if (line != null && line.path("sample").asLong(-1) < 0) {
            throw damaged();
        }
        lineTime = line == null
                ? Long.MAX_VALUE
                : timeOfSample.applyAsLong(line.path("sample").asLong());
    }

    /** A last line that a crash cut short is left out. */
    private @Nullable JsonNode parse(String text) throws IOException {
        try (JsonParser parser = Json.FACTORY.createParser(text)) {
            return Json.read(parser);
        } catch (JsonProcessingException e) {
            if (reader.readLine() != null) {
                throw damaged();
            }
            return null;
        }
    }

    private Weights weightsOf(JsonNode solution) {
        Status status = Stream.of(Status.values())
                .filter(known -> known.label().equals(solution.path("status").asText()))
                .findFirst()
                .orElseThrow(this::damaged);
        List<ZMatrixRMaj> taps = new ArrayList<>();
        if (solution.has("A")) {
            taps.add(matrixOf(solution.path("A")));
        }
        solution.path("taps").forEach(tap -> taps.add(matrixOf(tap)));
        if (status.hasMatrix() && taps.size() != tapCount) {
            throw new InputException(file + " has weights of " + taps.size() + " taps, and array.taps is " + tapCount
                    + "; leave that as it was, or give --solver or --beamformer to design anew");
        }
        return new Weights(status, taps);
    }

    private ZMatrixRMaj matrixOf(JsonNode rows) {
        ZMatrixRMaj matrix = new ZMatrixRMaj(antennas, antennas);
        for (int j = 0; j < matrix.data.length; j++) {
            JsonNode part = rows.path(j / 2 / antennas).path(j / 2 % antennas).path(j % 2);
            if (!part.isNumber() || rows.size() != antennas) {
                throw damaged();
            }
            matrix.data[j] = part.asDouble();
        }
        return matrix;
    }

    private InputException damaged() {
        return new InputException(file + " is damaged in line " + lineNumber
                + "; restore it, or give --solver or --beamformer to design anew");
    }
}
