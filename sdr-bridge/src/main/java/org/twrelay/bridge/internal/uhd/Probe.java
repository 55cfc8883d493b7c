package org.twrelay.bridge.internal.uhd;

import org.twrelay.Counters;
import org.twrelay.Radio;
import org.twrelay.RelayException;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.waveform.Waveform;

/** Sends timed bursts through a radio and captures what comes back, outside any relay. One thread owns it. */
final class Probe {
    static final int PILOT_SYMBOLS = 512;
    /** The longest delay from transmit to receive that is searched. */
    static final int LAGS = 512;
    /** Lags searched before zero, so that a delay of 0 is still a peak with two sides. */
    static final int EARLY_LAGS = 16;

    private static final float AMPLITUDE = 0.25f;
    private static final int READ_SAMPLES = 256;
    private static final int ATTEMPTS = 20;

    private final Radio radio;
    private final SampleBlock scratch;
    private final float[] pilot = Waveform.burst(Waveform.symbols(Waveform.Code.CALIBRATION, PILOT_SYMBOLS));
    private long now = Radio.NEVER;

    Probe(Radio radio) {
        this.radio = radio;
        scratch = new SampleBlock(
                radio.info().antennas(), READ_SAMPLES, radio.info().format());
        radio.start(new Counters());
    }

    /** The pilot as it is sent, in a one-row block. */
    SampleBlock pilot() {
        return burst(1, 0, SampleFormat.CF32);
    }

    /** Sends the pilot on one antenna, and returns all that was received from {@link #EARLY_LAGS} before it. */
    SampleBlock echo(int antenna, double leadSeconds) {
        SampleBlock burst = burst(scratch.antennas(), antenna, scratch.format());
        SampleBlock capture = new SampleBlock(scratch.antennas(), burst.length() + LAGS, SampleFormat.CF32);
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            if (send(burst, leadSeconds, capture)) {
                return capture;
            }
        }
        throw new RelayException(
                "the radio loses samples or bursts even with a long lead; lower radio.rate, and see twrelay doctor");
    }

    /** Whether a burst sent this long after the newest received sample went out on time. */
    boolean isOnTime(double leadSeconds) {
        SampleBlock burst = burst(scratch.antennas(), 0, scratch.format());
        return send(burst, leadSeconds, new SampleBlock(scratch.antennas(), burst.length() + LAGS, SampleFormat.CF32));
    }

    private boolean send(SampleBlock burst, double leadSeconds, SampleBlock capture) {
        catchUp();
        burst.setSpan(
                now + Math.max(EARLY_LAGS, Math.round(leadSeconds * radio.info().sampleRateHz())), burst.length());
        radio.transmit(burst, true);
        long from = burst.time() - EARLY_LAGS;
        int captured = 0;
        // On past the capture, to give the radio's report time to arrive.
        while (now < from + capture.capacity() + Math.round(0.002 * radio.info().sampleRateHz())) {
            int count = read();
            captured += Capture.take(scratch, 0, radio.receivedTime(), count, capture, from);
        }
        boolean failed = false;
        while (radio.pollFailedBurst() != Radio.NEVER) {
            failed = true;
        }
        return !failed && captured == capture.capacity();
    }

    /** Reads until a read has to wait, which shows that nothing older is queued. */
    private void catchUp() {
        long patienceNs = (long) (1e9 * READ_SAMPLES / radio.info().sampleRateHz()) + 100_000;
        for (int reads = 0; reads < 4096; reads++) {
            if (read() > 0 && System.nanoTime() - radio.nanoTimeOf(now) < patienceNs) {
                return;
            }
        }
    }

    private int read() {
        int count = radio.receive(scratch, 0, READ_SAMPLES);
        now = count > 0 ? radio.receivedTime() + count : now;
        return Math.max(0, count);
    }

    private SampleBlock burst(int antennas, int antenna, SampleFormat format) {
        SampleBlock block = new SampleBlock(antennas, pilot.length / 2, format);
        for (int n = 0; n < block.capacity(); n++) {
            block.set(antenna, n, AMPLITUDE * pilot[2 * n], AMPLITUDE * pilot[2 * n + 1]);
        }
        block.setSpan(0, block.capacity());
        return block;
    }
}
