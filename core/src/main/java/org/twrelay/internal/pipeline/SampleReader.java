package org.twrelay.internal.pipeline;

import java.util.concurrent.atomic.AtomicBoolean;
import org.twrelay.Radio;
import org.twrelay.SampleBlock;

/**
 * Reads a radio in runs of consecutive samples, straight into the caller's block. Where the timestamps jump, the run
 * ends, and the samples from after the jump are carried over to the next. The receive stage owns it.
 */
final class SampleReader {
    private final Radio radio;
    private final SampleBlock carried;
    private final AtomicBoolean stopping;
    private int carriedFrom;
    private int carriedCount;
    private long time = Radio.NEVER;
    private boolean ended;

    SampleReader(Radio radio, int capacitySamples, AtomicBoolean stopping) {
        this.radio = radio;
        this.stopping = stopping;
        carried = new SampleBlock(
                radio.info().antennas(), capacitySamples, radio.info().format());
    }

    /** The time of the next sample, or {@link Radio#NEVER} if the radio has yet to say. */
    long locate() {
        if (time == Radio.NEVER && !ended) {
            // One sample is enough to learn the time, and leaves the rest to be read in place.
            int count = read(carried, 0, 1);
            if (count > 0) {
                carry(count);
            }
        }
        return time;
    }

    boolean ended() {
        return ended;
    }

    /** Fills a block with the next {@code count} samples. Returns false if a loss or the end left it short. */
    boolean fill(SampleBlock block, int count) {
        long start = time;
        int filled = Math.min(count, carriedCount);
        if (filled > 0) {
            block.copyFrom(carried, carriedFrom, 0, filled);
            carriedFrom += filled;
            carriedCount -= filled;
            time += filled;
        }
        while (filled < count && time == start + filled && !ended) {
            int read = read(block, filled, Math.min(count - filled, carried.capacity()));
            if (read > 0 && radio.receivedTime() != time) {
                carried.copyFrom(block, filled, 0, read);
                carry(read);
            } else if (read > 0) {
                filled += read;
                time += read;
            }
        }
        block.setSpan(start, filled);
        return filled == count;
    }

    private int read(SampleBlock block, int offset, int count) {
        int read = radio.receive(block, offset, count);
        ended = read == Radio.END || (read <= 0 && stopping.get());
        if (read == Radio.LOST) {
            time = Radio.NEVER;
        }
        return read;
    }

    private void carry(int count) {
        carriedFrom = 0;
        carriedCount = count;
        time = radio.receivedTime();
    }
}
