package org.twrelay.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import org.ejml.data.ZMatrixRMaj;
import org.twrelay.Counter;
import org.twrelay.Frame;
import org.twrelay.Radio;
import org.twrelay.RadioInfo;
import org.twrelay.Relay;
import org.twrelay.RelayOptions;
import org.twrelay.RelayReport;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.app.console.Table;
import org.twrelay.bridge.SimulatedTestbed;
import org.twrelay.bridge.TestbedOptions;

/** The whole pipeline from memory to memory, beside a GNU Radio flowgraph with one fixed matrix. */
final class RingComparison implements Radio {
    private static final Frame FRAME = Frame.pilot(4096, 256, 8, false);
    private static final int SLOTS = 8;
    private static final int ROUNDS = 5;

    private final RadioInfo info;
    private final SampleBlock source;
    private final SampleBlock sink;
    private long position;
    private long receivedTime;

    /** Eight simulated uplink slots, each with a channel of its own, played in a loop with nothing between them. */
    private RingComparison(int antennas) {
        info = new RadioInfo(antennas, 1e6, SampleFormat.CF32, RadioInfo.Timing.LIVE);
        source = new SampleBlock(antennas, SLOTS * FRAME.slotSamples(), SampleFormat.CF32);
        sink = new SampleBlock(antennas, FRAME.periodSamples(), SampleFormat.CF32);
        SimulatedTestbed testbed = new SimulatedTestbed(FRAME, new TestbedOptions(antennas, 1e6));
        for (int slot = 0; slot < SLOTS; slot++) {
            testbed.receive(source, slot * FRAME.slotSamples(), FRAME.slotSamples());
            testbed.receive(sink, 0, FRAME.periodSamples());
        }
    }

    static void run() throws Exception {
        double peer = Tools.numbers(Tools.run(Tools.command("bench/target/flowgraph", "memory", 4, matrixFor(4))))[0];
        double ours = rate(4, new RelayOptions());
        RelayOptions dedicated =
                new RelayOptions().threading(RelayOptions.Threading.DEDICATED, RelayOptions.Waiting.YIELD);
        Table table = new Table()
                .add("GNU Radio, one fixed matrix", Table.fixed(peer, 0))
                .add("twrelay", Table.fixed(ours, 0), Tools.ratio(ours / peer, 4))
                .add("twrelay, a thread a stage", Table.fixed(rate(4, dedicated), 0))
                .add(
                        "twrelay, with skew and DC correction",
                        Table.fixed(rate(4, new RelayOptions().deskew(true).removeDc(true)), 0));
        Tools.print("The whole ring at M = 4, estimating and solving every 4,096 samples, MS/s an antenna", table);

        Table bySize = new Table().add("M", "MS/s an antenna", "MS/s in all");
        for (int antennas : List.of(2, 8, 16, 32, 64)) {
            double rate = rate(antennas, new RelayOptions());
            bySize.add(Integer.toString(antennas), Table.fixed(rate, 1), Table.fixed(rate * antennas, 0));
        }
        Tools.print("By number of antennas", bySize);
    }

    private static Path matrixFor(int antennas) throws IOException {
        return Tools.writeMatrix(new ZMatrixRMaj(
                antennas, antennas, true, Problems.gaussian(antennas * antennas, new SplittableRandom(1))));
    }

    private static double rate(int antennas, RelayOptions options) {
        long frames = 160_000 / antennas;
        double[] rates = new double[ROUNDS];
        for (int round = 0; round < ROUNDS; round++) {
            Relay relay = new Relay(
                    new RingComparison(antennas), FRAME, options.warmUpFrames(0).frameLimit(frames));
            long startNs = System.nanoTime();
            RelayReport report = relay.run();
            rates[round] = 1e3 * frames * FRAME.slotSamples() / (System.nanoTime() - startNs);
            Tools.check(report.count(Counter.FRAMES_RELAYED) == frames, "the ring did not relay every frame");
        }
        return Tools.median(rates);
    }

    @Override
    public RadioInfo info() {
        return info;
    }

    @Override
    public int receive(SampleBlock block, int offset, int maxSamples) {
        int inSlot = (int) (position % FRAME.slotSamples());
        long slotTime = position / FRAME.slotSamples() * FRAME.periodSamples();
        if (inSlot == 0 && receivedTime < slotTime) {
            receivedTime = slotTime;
            return LOST;
        }
        int count = Math.min(maxSamples, FRAME.slotSamples() - inSlot);
        block.copyFrom(source, (int) (position % source.capacity()), offset, count);
        receivedTime = slotTime + inSlot;
        position += count;
        return count;
    }

    @Override
    public long receivedTime() {
        return receivedTime;
    }

    @Override
    public void transmit(SampleBlock block, boolean endOfBurst) {
        sink.copyFrom(block, 0, (int) (block.time() % FRAME.periodSamples()), block.length());
    }
}
