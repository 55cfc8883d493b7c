package org.twrelay;

import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;

/** A radio whose samples come from a formula, and which keeps what it is asked to send. */
class ScriptedRadio implements Radio {
    /** Gives one antenna's sample at a time, as re and im. */
    interface Signal {
        float[] at(int antenna, long time);
    }

    final NavigableMap<Long, float[]> sent = new TreeMap<>();
    /** The stream jumps from each key to its value, with no warning but the timestamp. */
    final NavigableMap<Long, Long> gaps = new TreeMap<>();

    final List<String> protocolErrors = new ArrayList<>();
    long time;
    int mostPerRead = Integer.MAX_VALUE;
    boolean inBurst;
    /** For a test to note the least time by which a block was ahead of the radio. */
    long leastLead = Long.MAX_VALUE;

    private final RadioInfo info;
    private final long end;
    private final Signal signal;
    private long receivedTime;
    private long burstEnd;

    ScriptedRadio(int antennas, RadioInfo.Timing timing, long end, Signal signal) {
        info = new RadioInfo(antennas, 1e6, SampleFormat.CF32, timing);
        this.end = end;
        this.signal = signal;
    }

    @Override
    public RadioInfo info() {
        return info;
    }

    @Override
    public int receive(SampleBlock block, int offset, int maxSamples) {
        time = gaps.getOrDefault(time, time);
        long until = Math.min(end, Objects.requireNonNullElse(gaps.higherKey(time), end));
        int count = (int) Math.min(Math.min(maxSamples, mostPerRead), until - time);
        for (int m = 0; m < info.antennas(); m++) {
            for (int n = 0; n < count; n++) {
                float[] value = signal.at(m, time + n);
                block.set(m, offset + n, value[0], value[1]);
            }
        }
        receivedTime = time;
        time += count;
        return count > 0 ? count : END;
    }

    @Override
    public long receivedTime() {
        return receivedTime;
    }

    @Override
    public void transmit(SampleBlock block, boolean endOfBurst) {
        if (inBurst && block.time() != burstEnd) {
            protocolErrors.add("an open burst jumps from " + burstEnd + " to " + block.time());
        }
        for (int n = 0; n < block.length(); n++) {
            float[] values = new float[2 * info.antennas()];
            for (int m = 0; m < info.antennas(); m++) {
                values[2 * m] = block.re(m, n);
                values[2 * m + 1] = block.im(m, n);
            }
            if (sent.put(block.time() + n, values) != null) {
                protocolErrors.add("sent twice: " + (block.time() + n));
            }
        }
        inBurst = !endOfBurst;
        burstEnd = block.time() + block.length();
    }
}
