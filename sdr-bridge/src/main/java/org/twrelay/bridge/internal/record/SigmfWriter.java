package org.twrelay.bridge.internal.record;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.WritableByteChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.twrelay.bridge.internal.file.Datatype;
import org.twrelay.bridge.internal.file.FileSlice;
import org.twrelay.bridge.internal.file.Json;
import org.twrelay.bridge.internal.iq.CaptureInfo;

/** Interleaved samples on their way to a SigMF recording, or to a pipe. The writer's thread owns it. */
public final class SigmfWriter {
    private static final ByteBuffer ZEROS = ByteBuffer.allocateDirect(1 << 16).asReadOnlyBuffer();

    /** What the metadata says besides the captures. Rate and frequency are NaN where unknown. */
    public record Description(
            String text, Datatype datatype, int antennas, double sampleRateHz, CaptureInfo origin, boolean hashed) {}

    private final WritableByteChannel channel;
    private final @Nullable Path data;
    private final @Nullable Path metadata;
    private final Description description;
    private final int stepBytes;
    private final ArrayNode annotations = JsonNodeFactory.instance.arrayNode();
    private long samples;

    /** Without paths it writes to the channel alone. */
    public SigmfWriter(
            WritableByteChannel channel, @Nullable Path data, @Nullable Path metadata, Description description) {
        this.channel = channel;
        this.data = data;
        this.metadata = metadata;
        this.description = description;
        stepBytes = description.antennas() * description.datatype().sampleBytes();
    }

    public static SigmfWriter create(Path data, Path metadata, Description description) throws IOException {
        FileChannel channel = FileChannel.open(
                data, StandardOpenOption.CREATE, StandardOpenOption.WRITE, StandardOpenOption.TRUNCATE_EXISTING);
        return new SigmfWriter(channel, data, metadata, description);
    }

    boolean isPipe() {
        return data == null;
    }

    long samples() {
        return samples;
    }

    /** Writes all of the bytes or, as far as the file shows, none. */
    void append(ByteBuffer bytes) throws IOException {
        long count = bytes.remaining() / stepBytes;
        try {
            while (bytes.hasRemaining()) {
                channel.write(bytes);
            }
        } catch (IOException e) {
            cutBack();
            throw e;
        }
        samples += count;
    }

    void padTo(long index) throws IOException {
        while (samples < index) {
            append(ZEROS.slice(0, (int) Math.min(index - samples, ZEROS.capacity() / stepBytes) * stepBytes));
        }
    }

    /** Says that these samples are zeros in place of what was sent. */
    void markLost(long from, long to) {
        if (to > from) {
            annotations
                    .addObject()
                    .put("core:sample_start", from)
                    .put("core:sample_count", to - from)
                    .put("core:label", "not recorded");
        }
    }

    void describe(CaptureIndex timeline) throws IOException {
        describe(timeline, null);
    }

    void close(CaptureIndex timeline) throws IOException {
        try (channel) {
            cutBack();
        }
        describe(
                timeline,
                description.hashed() && data != null ? FileSlice.of(data).sha512() : null);
    }

    /** Drops what a failed write has left, and any room that was reserved and not used. */
    private void cutBack() throws IOException {
        if (data != null && channel.isOpen() && channel instanceof FileChannel file) {
            file.truncate(samples * stepBytes);
        }
    }

    private void describe(CaptureIndex timeline, @Nullable String hash) throws IOException {
        if (metadata == null) {
            return;
        }
        ObjectNode root = Json.object();
        ObjectNode global = root.putObject("global")
                .put("core:datatype", description.datatype().toString())
                .put("core:version", "1.2.5")
                .put("core:num_channels", description.antennas())
                .put("core:description", description.text())
                .put("core:recorder", "twrelay");
        // The ranges are the schema's.
        if (description.sampleRateHz() >= 1 && description.sampleRateHz() <= 1e12) {
            global.put("core:sample_rate", description.sampleRateHz());
        }
        if (hash != null) {
            global.put("core:sha512", hash);
        }
        ArrayNode captures = root.putArray("captures");
        for (CaptureIndex.Capture capture : timeline.captures()) {
            double lastHz = describe(capture, capture.time(), captures.addObject());
            for (Map.Entry<Long, Double> tuning : description
                    .origin()
                    .tuningsHz()
                    .subMap(capture.time(), false, capture.endTime(), false)
                    .entrySet()) {
                if (Double.compare(tuning.getValue(), lastHz) != 0) {
                    lastHz = describe(capture, tuning.getKey(), captures.addObject());
                }
            }
        }
        root.set("annotations", annotations);
        Json.replace(metadata, root);
    }

    /** Fills in the entry that starts at a time within a capture, and returns its frequency. */
    private double describe(CaptureIndex.Capture capture, long time, ObjectNode entry) {
        entry.put("core:sample_start", capture.index() + time - capture.time()).put("core:global_index", time);
        double frequencyHz = description.origin().frequencyHzAt(time);
        if (Math.abs(frequencyHz) <= 1e12) {
            entry.put("core:frequency", frequencyHz);
        }
        Instant date = description.origin().instantOf(time, description.sampleRateHz());
        if (date != null) {
            entry.put("core:datetime", date.toString());
        }
        return frequencyHz;
    }
}
