package org.twrelay.bridge.internal.uhd;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.twrelay.ChannelSource;
import org.twrelay.ChannelUpdate;
import org.twrelay.Counter;
import org.twrelay.Frame;
import org.twrelay.Radio;
import org.twrelay.Relay;
import org.twrelay.RelayListener;
import org.twrelay.RelayOptions;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.bridge.internal.radio.ForwardingRadio;
import org.twrelay.internal.frame.Waveform;
import org.twrelay.internal.kernel.Samples;
import org.twrelay.solver.Problem;

/**
 * Runs the real relay on looped-back cables with known channels. After each downlink it sends a signal into the next
 * uplink slot, and it captures both what the relay then receives and what comes back of the relay's answer.
 */
final class MatrixCheck extends ForwardingRadio implements ChannelSource, RelayListener {
    /** Long, so that this checks the arithmetic and the slots, whatever the host's stalls. */
    private static final double SLOT_SECONDS = 0.02;

    /** A choice: two relayed frames in a row are needed, and a busy host gets several tries. */
    private static final int FRAMES = 16;
    /** Where in the slot the signal starts: past the default lead zeros and the early lags. */
    private static final int SIGNAL_START = 64;

    private final Frame frame;
    private final SampleBlock signal;
    private final Map<Long, SampleBlock> captures = new HashMap<>();
    private final int signalSamples;
    private ZMatrixRMaj matrix = new ZMatrixRMaj(1, 1);
    private long nextTime = Long.MIN_VALUE + 1;
    private long relayedFrame = NEVER;
    private boolean previousRelayed;

    MatrixCheck(Radio radio) {
        super(radio);
        int antennas = info().antennas();
        int slot = (int) Math.max(
                4096,
                Math.min(
                        Math.min(0.5 * Relay.MAX_SLOT_VALUES / antennas, 0.8 * radio.bufferSamples()),
                        SLOT_SECONDS * info().sampleRateHz()));
        frame = Frame.unsounded(slot, ChannelSounder.LAGS);
        signal = new SampleBlock(antennas, Waveform.burstSamples(ChannelSounder.PILOT_SYMBOLS), info().format());
        signalSamples = signal.capacity() + ChannelSounder.LAGS;
        float[] symbols = Waveform.symbols(Waveform.Code.PAYLOAD1, antennas * ChannelSounder.PILOT_SYMBOLS);
        for (int m = 0; m < antennas; m++) {
            float[] samples = Waveform.burst(Arrays.copyOfRange(
                    symbols, 2 * m * ChannelSounder.PILOT_SYMBOLS, 2 * (m + 1) * ChannelSounder.PILOT_SYMBOLS));
            for (int n = 0; n < signal.capacity(); n++) {
                signal.set(m, n, samples[2 * n] / 4, samples[2 * n + 1] / 4);
            }
        }
    }

    /** For each antenna, how A·y came back; nothing if no frame could be relayed. */
    List<ChannelResponse> run(String kernel) {
        RelayOptions options = new RelayOptions()
                .channels(this)
                .addListener(this)
                .kernel(kernel)
                .targetsDb(0, 0)
                .backoffDb(0)
                .warmUpFrames(0)
                .frameLimit(FRAMES)
                .threading(RelayOptions.Threading.SHARED, RelayOptions.Waiting.BACKOFF);
        new Relay(this, frame, options).run();
        SampleBlock y = captures.get(relayedFrame);
        SampleBlock back = captures.get(relayedFrame + frame.turnSamples());
        if (y == null || back == null) {
            return List.of();
        }
        SampleBlock expected = times(y);
        return IntStream.range(0, info().antennas())
                .mapToObj(m -> ChannelResponse.of(back, m, expected, m))
                .toList();
    }

    @Override
    public int receive(SampleBlock block, int offset, int maxSamples) {
        int count = super.receive(block, offset, maxSamples);
        long slotTime = Math.floorDiv(receivedTime() + count - 1, frame.turnSamples()) * frame.turnSamples();
        if (count > 0) {
            SampleBlock capture = captures.computeIfAbsent(
                    slotTime,
                    time -> new SampleBlock(block.antennas(), signalSamples + ChannelSounder.LAGS, SampleFormat.CF32));
            Capture.take(
                    block, offset, receivedTime(), count, capture, slotTime + SIGNAL_START - ChannelSounder.EARLY_LAGS);
        }
        return count;
    }

    @Override
    public void transmit(SampleBlock block, boolean endOfBurst) {
        super.transmit(block, endOfBurst);
        if (endOfBurst) {
            long nextFrame = (Math.floorDiv(block.time(), frame.periodSamples()) + 1) * frame.periodSamples();
            signal.setSpan(nextFrame + SIGNAL_START, signal.capacity());
            super.transmit(signal, true);
        }
    }

    @Override
    public long nextTime() {
        return nextTime;
    }

    /** Any channels serve that give every antenna a share of A; these give it a gain of about a half. */
    @Override
    public void advance(Problem problem) {
        double[][] h = new double[2][2 * problem.antennas()];
        for (int m = 0; m < problem.antennas(); m++) {
            for (int i = 0; i < 2; i++) {
                double phase = m * (i == 0 ? 0.7 : -1.9);
                h[i][2 * m] = Math.cos(phase);
                h[i][2 * m + 1] = Math.sin(phase);
            }
        }
        double noise = 0.25 * problem.antennas() * problem.antennas();
        problem.setChannels(h[0], h[1]).setRelayNoise(1e-6).setTerminalNoises(noise, noise);
        nextTime = Long.MAX_VALUE;
    }

    @Override
    public void onUpdate(ChannelUpdate update) {
        matrix = update.solution().matrix().toDense();
    }

    /** A frame counts if the one before went out too, since that is what sent its signal. */
    @Override
    public void onFrame(long time, Counter outcome) {
        relayedFrame = previousRelayed && outcome == Counter.FRAMES_RELAYED ? time : relayedFrame;
        previousRelayed = outcome == Counter.FRAMES_RELAYED;
    }

    /** A·y by EJML in double precision, which owes nothing to the kernel under test. */
    private SampleBlock times(SampleBlock capture) {
        ZMatrixRMaj y = new ZMatrixRMaj(capture.antennas(), signalSamples);
        for (int j = 0; j < y.getNumElements(); j++) {
            int n = ChannelSounder.EARLY_LAGS + j % y.numCols;
            y.set(j / y.numCols, j % y.numCols, capture.re(j / y.numCols, n), capture.im(j / y.numCols, n));
        }
        ZMatrixRMaj x = new ZMatrixRMaj(y.numRows, y.numCols);
        CommonOps_ZDRM.mult(matrix, y, x);
        double[][] rows = new double[x.numRows][];
        Arrays.setAll(rows, m -> Arrays.copyOfRange(x.data, x.getIndex(m, 0), x.getIndex(m + 1, 0)));
        return Samples.blockOf(rows);
    }
}
