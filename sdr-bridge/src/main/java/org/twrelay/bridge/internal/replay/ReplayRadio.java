package org.twrelay.bridge.internal.replay;

import java.util.List;
import org.twrelay.Counters;
import org.twrelay.Radio;
import org.twrelay.RadioInfo;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.bridge.internal.iq.Recording;
import org.twrelay.bridge.internal.radio.Pacer;
import org.twrelay.bridge.internal.record.RunFolder.FailedBurst;

/** A stretch of a recording as a radio. It sends nowhere; a wrapper takes what the relay sends. */
public final class ReplayRadio implements Radio {
    private final Recording recording;
    private final RadioInfo info;
    private final Pacer pacer;
    private final long endIndex;
    private final FailedBurst[] failures;
    private volatile long position;
    private int nextFailure;
    private long sentUntil = NEVER;

    /** Plays from the recording's position up to an index, and repeats the failures of the run that made it. */
    public ReplayRadio(
            Recording recording, SampleFormat format, long endIndex, boolean paced, List<FailedBurst> failures) {
        this.recording = recording;
        this.endIndex = endIndex;
        this.failures = failures.toArray(FailedBurst[]::new);
        info = new RadioInfo(recording.antennas(), recording.sampleRateHz(), format, RadioInfo.Timing.RECORDED);
        pacer = new Pacer(paced ? recording.sampleRateHz() : 0);
        position = recording.position();
    }

    /** The index of the next sample. Any thread may ask. */
    public long position() {
        return position;
    }

    @Override
    public RadioInfo info() {
        return info;
    }

    @Override
    public void start(Counters counters) {
        pacer.await(recording.timeOf(position));
    }

    @Override
    public int receive(SampleBlock block, int offset, int maxSamples) {
        int count = recording.read(block, offset, (int) Math.min(maxSamples, endIndex - position));
        if (count == 0) {
            return END;
        }
        position = recording.position();
        pacer.await(recording.readTime() + count);
        return count;
    }

    @Override
    public long receivedTime() {
        return recording.readTime();
    }

    @Override
    public void transmit(SampleBlock block, boolean endOfBurst) {
        sentUntil = block.time() + block.length();
    }

    @Override
    public long pollFailedBurst() {
        boolean due = nextFailure < failures.length && failures[nextFailure].sentUntil() <= sentUntil;
        return due ? failures[nextFailure++].failedAt() : NEVER;
    }

    @Override
    public long nanoTimeOf(long time) {
        return pacer.nanoTimeOf(time);
    }

    @Override
    public void close() {
        recording.close();
    }
}
