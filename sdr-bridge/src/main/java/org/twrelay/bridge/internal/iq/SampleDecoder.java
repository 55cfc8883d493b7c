package org.twrelay.bridge.internal.iq;

import java.nio.ByteOrder;
import java.util.Arrays;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.bridge.internal.file.Datatype;
import org.twrelay.bridge.internal.radio.Interleaving;
import org.twrelay.internal.kernel.Meter;

/** Turns a file's bytes into rows of a block. One thread owns it. */
final class SampleDecoder {
    /** As many as stay in the first-level cache. */
    private static final int WIDENED_SAMPLES = 2048;

    private final SampleBlock integers = new SampleBlock(1, WIDENED_SAMPLES, SampleFormat.SC16);
    private final SampleBlock floats = new SampleBlock(1, WIDENED_SAMPLES, SampleFormat.CF32);
    private final Meter meter = new Meter(false);
    private final char kind;
    private final int partBytes;
    private final ByteOrder order;
    private final double scale;
    private final @Nullable SampleFormat verbatimAs;

    SampleDecoder(Datatype type) {
        kind = type.kind();
        partBytes = type.bits() / 8;
        order = type.order();
        scale = Math.scalb(1.0, 1 - type.usedBits());
        verbatimAs = Arrays.stream(SampleFormat.values())
                .filter(format -> Datatype.of(format).equals(type))
                .findFirst()
                .orElse(null);
    }

    /** Takes {@code count} samples of each of the interleaved channels. */
    void decode(UnsafeBuffer bytes, int channels, SampleBlock block, int firstAntenna, int offset, int count) {
        if (block.format() == verbatimAs) {
            Interleaving.split(bytes, block, firstAntenna, channels, offset, count);
            return;
        }
        if (verbatimAs == SampleFormat.SC16) {
            widen(bytes, channels, block, firstAntenna, offset, count);
            return;
        }
        for (int n = 0, at = 0; n < count; n++) {
            for (int c = 0; c < channels; c++, at += 2 * partBytes) {
                block.set(firstAntenna + c, offset + n, part(bytes, at), part(bytes, at + partBytes));
            }
        }
    }

    private void widen(UnsafeBuffer bytes, int channels, SampleBlock block, int firstAntenna, int offset, int count) {
        int stepBytes = channels * SampleFormat.SC16.bytes();
        for (int done = 0; done < count; done += WIDENED_SAMPLES / channels) {
            int part = Math.min(WIDENED_SAMPLES / channels, count - done);
            integers.buffer().putBytes(0, bytes, done * stepBytes, part * stepBytes);
            Interleaving.widen(integers, 0, part * channels, floats, meter);
            Interleaving.split(floats.buffer(), block, firstAntenna, channels, offset + done, part);
        }
    }

    private float part(UnsafeBuffer bytes, int at) {
        if (kind == 'f') {
            return partBytes == Float.BYTES ? bytes.getFloat(at, order) : (float) bytes.getDouble(at, order);
        }
        int value = switch (partBytes) {
            case 1 -> bytes.getByte(at);
            case 2 -> bytes.getShort(at, order);
            // Only WAV has three bytes, and it is little-endian.
            case 3 -> (bytes.getShort(at, order) & 0xFFFF) | bytes.getByte(at + 2) << 16;
            default -> bytes.getInt(at, order);
        };
        // Read as signed, an unsigned value is one full scale from where it belongs.
        return (float) (value * scale + (kind == 'i' ? 0 : value < 0 ? 1 : -1));
    }
}
