package org.twrelay.internal.pipeline;

import com.lmax.disruptor.BusySpinWaitStrategy;
import com.lmax.disruptor.EventPoller;
import com.lmax.disruptor.RingBuffer;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;
import org.twrelay.Counters;
import org.twrelay.Frame;
import org.twrelay.LinkStatus;
import org.twrelay.Radio;
import org.twrelay.RadioInfo;
import org.twrelay.RelayListener;
import org.twrelay.RelayOptions;
import org.twrelay.RelayReport;
import org.twrelay.Ripple;
import org.twrelay.internal.beamforming.BackgroundDesigner;
import org.twrelay.internal.plan.Plan;
import org.twrelay.solver.Score;

/** The three stages on one Disruptor ring. */
public final class Pipeline {
    /** Large enough to ride out a stall of one stage, small enough to stay in the cache. */
    private static final int RING_BYTES = 1 << 20;

    /** Each event also holds an update, which those bytes leave out, so small blocks must not make many. */
    private static final int MOST_EVENTS = 64;

    /** What the stages share. The parts that change are made to be shared. */
    record Wiring(
            Plan plan,
            Radio radio,
            RingBuffer<BlockEvent> ring,
            Counters counters,
            AtomicBoolean stopping,
            CompletableFuture<Throwable> failure) {
        /** Ends every stage without draining the ring. The first cause stands. */
        void fail(Throwable cause) {
            failure.complete(cause);
            stopping.set(true);
        }
    }

    private final Wiring wiring;
    private final Turnaround turnaround = new Turnaround();
    private final UpdateMeans means = new UpdateMeans();
    private final ReceiveStage receive;
    private final SolverStage solver;
    private final TransmitStage transmit;
    private final List<Stage> stages;

    public Pipeline(Plan plan, Radio radio) {
        // The stages poll, and idle by their own strategy, so the ring's wait strategy is never used.
        RingBuffer<BlockEvent> ring =
                RingBuffer.createSingleProducer(() -> new BlockEvent(plan), ringSize(plan), new BusySpinWaitStrategy());
        wiring = new Wiring(plan, radio, ring, new Counters(), new AtomicBoolean(), new CompletableFuture<>());
        RelayListener[] all = Stream.concat(Stream.of(means), plan.get(RelayOptions.LISTENERS).stream())
                .toArray(RelayListener[]::new);
        receive = new ReceiveStage(wiring);
        EventPoller<BlockEvent> solverPoller = ring.newPoller();
        EventPoller<BlockEvent> transmitPoller = ring.newPoller(solverPoller.getSequence());
        ring.addGatingSequences(transmitPoller.getSequence());
        transmit = new TransmitStage(wiring, transmitPoller, all, turnaround);
        solver = new SolverStage(wiring, solverPoller);
        stages = List.of(receive, solver, transmit);
    }

    public RelayReport run() {
        Plan plan = wiring.plan();
        Optional<BackgroundDesigner> background = Optional.ofNullable(solver.background);
        background.ifPresent(designer -> designer.start(wiring::fail));
        long allocatedBytes;
        try {
            allocatedBytes = StageThreads.run(wiring, stages);
        } finally {
            background.ifPresent(BackgroundDesigner::stop);
        }
        List<Double> skews = IntStream.range(0, plan.deskews() ? plan.antennas() : 0)
                .mapToObj(receive.processor.frontEnd::skewSamples)
                .toList();
        return new RelayReport(
                wiring.counters(),
                allocatedBytes,
                turnaround.copy(),
                means.power(),
                means.explainedShares(),
                skews,
                receive.processor.calibrator.result());
    }

    /** How long the host has for a block before it is late. */
    public int deadlineSamples() {
        Plan plan = wiring.plan();
        int laterBlock = Math.min(plan.frame().slotSamples(), plan.blockSamples() + transmit.lookAheadSamples());
        return plan.frame().turnSamples() - Math.max(BlockEvent.capacitySamples(plan), laterBlock);
    }

    /** The rate at which the busiest thread would have no time left, or NaN until the relay has had to hurry. */
    public double fullLoadRateHz() {
        Frame frame = wiring.plan().frame();
        double readingNs = receive.reading.nanosFor(frame.periodSamples());
        double receivingNs = readingNs + receive.analysing.nanosFor(1);
        double solvingNs = solver.solving.nanosFor(1);
        // A warm-up has no driver, which is taken to spend as long on sending a sample as on receiving one.
        double sendingNs = transmit.sending.nanosFor(frame.slotSamples())
                + (transmit.sending.isMeasured() ? 0 : receive.reading.nanosFor(frame.slotSamples()));
        double busiestNs = wiring.plan().hasThreadPerStage()
                ? Math.max(receivingNs, Math.max(solvingNs, sendingNs))
                : receivingNs + solvingNs + sendingNs;
        return readingNs > 0 && wiring.plan().radio().timing() == RadioInfo.Timing.LIVE
                ? 1e9 * frame.periodSamples() / busiestNs
                : Double.NaN;
    }

    /** Call it before the run. */
    public void expectAsIn(Pipeline warmedUp) {
        solver.solving.expectAsIn(warmedUp.solver.solving);
        transmit.sending.expectAsIn(warmedUp.transmit.sending);
    }

    public void stop() {
        wiring.stopping().set(true);
    }

    public LinkStatus link(int terminal) {
        return transmit.links[terminal].status();
    }

    /** Call it when the run is over. */
    public Optional<Ripple> ripple() {
        return receive.processor.calibrator.ripple();
    }

    public Score score() {
        return solver.score;
    }

    public LongSummaryStatistics weightsAgeFrames() {
        return solver.background == null ? new LongSummaryStatistics() : solver.background.ageFrames();
    }

    public double ownDelaySamples() {
        return transmit.ownDelaySamples;
    }

    public Counters counters() {
        return wiring.counters();
    }

    public Histogram turnaroundNs() {
        return turnaround.copy();
    }

    private static int ringSize(Plan plan) {
        if (!plan.hasThreadPerStage()) {
            // One thread finishes each block before it reads the next, so a larger ring would only cool the cache.
            return 1;
        }
        long eventBytes = (long) BlockEvent.capacitySamples(plan)
                * plan.antennas()
                * plan.radio().format().bytes();
        return Integer.highestOneBit((int) Math.max(2, Math.min(MOST_EVENTS, RING_BYTES / eventBytes)));
    }
}
