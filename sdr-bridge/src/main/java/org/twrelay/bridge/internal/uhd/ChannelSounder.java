package org.twrelay.bridge.internal.uhd;

import java.util.List;
import java.util.stream.IntStream;
import org.twrelay.Counters;
import org.twrelay.Radio;
import org.twrelay.RelayException;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.frame.Waveform;
import org.twrelay.internal.kernel.Samples;

/** A correlative sounder: it sends timed pilots and captures what comes back, outside any relay. One thread owns it. */
final class ChannelSounder {
    /** A choice: 27 dB of gain from correlating, in a burst that fits any radio's buffer. */
    static final int PILOT_SYMBOLS = 512;
    /** The longest delay that is searched: three times the longest that users report, 165 samples. */
    static final int LAGS = 512;
    /** Lags searched before zero, so that a delay of 0 is still a peak with two sides. */
    static final int EARLY_LAGS = 16;

    /** 12 dB under full scale, which leaves room for the pulses' peaks and for a cable with gain. */
    private static final float AMPLITUDE = 0.25f;
    /** Choices: shorter reads cost more calls, and longer ones blur the lead time. */
    private static final int LEAST_READ_SAMPLES = 256;

    private static final int MOST_READ_SAMPLES = 8192;

    /** 5 dB under what a cable had to pass with. A burst that is heard with less did not come back whole. */
    private static final double LEAST_ECHO_SNR = 10;

    /** A choice: enough to outlast a busy host's stalls, and under a second at the usual lead. */
    private static final int ATTEMPTS = 20;

    private static final int NO_ANTENNA = -1;

    private final Radio radio;
    private final SampleBlock scratch;
    private final float[] pilot = Waveform.burst(Waveform.symbols(Waveform.Code.CALIBRATION, PILOT_SYMBOLS));
    private long now = Radio.NEVER;

    ChannelSounder(Radio radio) {
        this.radio = radio;
        // Whole packets, so that a read ends with the newest sample that the host can have.
        int packets = (LEAST_READ_SAMPLES + radio.packetSamples() - 1) / radio.packetSamples();
        scratch = new SampleBlock(
                radio.info().antennas(),
                Math.min(MOST_READ_SAMPLES, packets * radio.packetSamples()),
                radio.info().format());
        radio.start(new Counters());
    }

    /** How the pilot came back on one antenna of a capture. */
    ChannelResponse response(SampleBlock capture, int antenna) {
        return ChannelResponse.of(capture, antenna, Samples.blockOf(AMPLITUDE, pilot), 0);
    }

    /** Sends the pilot on one antenna, and returns all that was received from {@link #EARLY_LAGS} before it. */
    SampleBlock echo(int antenna, double leadSeconds) {
        return echoAfter(NO_ANTENNA, 0, antenna, leadSeconds);
    }

    /** The same, where another antenna has sent a burst that ended so many samples before. */
    SampleBlock echoAfter(int other, int gapSamples, int antenna, double leadSeconds) {
        SampleBlock burst = burst(antenna);
        SampleBlock capture = new SampleBlock(scratch.antennas(), burst.length() + LAGS, SampleFormat.CF32);
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            long time = timeAfter(leadSeconds);
            if (other != NO_ANTENNA) {
                SampleBlock earlier = burst(other);
                earlier.setSpan(time, earlier.length());
                radio.transmitAlone(earlier, other);
                time += earlier.length() + gapSamples;
            }
            if (send(burst, antenna, time, capture)) {
                return capture;
            }
        }
        throw new RelayException(
                "the radio loses samples or bursts even with a long lead; lower radio.rate, and see twrelay doctor");
    }

    /**
     * Whether a burst on all antennas, sent this long after the newest received sample, came back through each cable
     * with that cable's delay. A radio need not say that a burst was late, so its silence proves nothing.
     */
    boolean isOnTime(double leadSeconds, List<ChannelResponse> cables) {
        SampleBlock burst = burst(NO_ANTENNA);
        SampleBlock capture = new SampleBlock(scratch.antennas(), burst.length() + LAGS, SampleFormat.CF32);
        return send(burst, NO_ANTENNA, timeAfter(leadSeconds), capture)
                && IntStream.range(0, cables.size()).allMatch(m -> {
                    ChannelResponse back = response(capture, m);
                    return back.snr() > LEAST_ECHO_SNR
                            && Math.abs(back.delaySamples() - cables.get(m).delaySamples()) < 1;
                });
    }

    private long timeAfter(double leadSeconds) {
        catchUp();
        return now + Math.max(EARLY_LAGS, Math.round(leadSeconds * radio.info().sampleRateHz()));
    }

    /**
     * Returns whether all of the capture arrived. The news of a late burst may come long after, so it is not waited
     * for.
     */
    private boolean send(SampleBlock burst, int antenna, long time, SampleBlock capture) {
        burst.setSpan(time, burst.length());
        if (antenna == NO_ANTENNA) {
            radio.transmit(burst, true);
        } else {
            radio.transmitAlone(burst, antenna);
        }
        long from = burst.time() - EARLY_LAGS;
        int captured = 0;
        while (now < from + capture.capacity()) {
            int count = read();
            captured += Capture.take(scratch, 0, radio.receivedTime(), count, capture, from);
        }
        boolean failed = false;
        for (long late = radio.pollFailedBurst(); late != Radio.NEVER; late = radio.pollFailedBurst()) {
            failed |= late >= time;
        }
        return !failed && captured == capture.capacity();
    }

    /** Reads until a read has to wait, which shows that nothing older is queued. */
    private void catchUp() {
        long patienceNs = (long) (1e9 * LEAST_READ_SAMPLES / radio.info().sampleRateHz()) + 100_000;
        for (int reads = 0; reads < 4096; reads++) {
            if (read() > 0 && System.nanoTime() - radio.nanoTimeOf(now) < patienceNs) {
                return;
            }
        }
    }

    private int read() {
        int count = radio.receive(scratch, 0, scratch.capacity());
        now = count > 0 ? radio.receivedTime() + count : now;
        return Math.max(0, count);
    }

    private SampleBlock burst(int antenna) {
        SampleBlock block = new SampleBlock(scratch.antennas(), pilot.length / 2, scratch.format());
        for (int n = 0; n < block.capacity(); n++) {
            for (int m = 0; m < block.antennas(); m++) {
                float amplitude = antenna == NO_ANTENNA || antenna == m ? AMPLITUDE : 0;
                block.set(m, n, amplitude * pilot[2 * n], amplitude * pilot[2 * n + 1]);
            }
        }
        block.setSpan(0, block.capacity());
        return block;
    }
}
