package org.twrelay;

import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;
import org.twrelay.internal.Decibels;
import org.twrelay.internal.estimation.Calibrator;
import org.twrelay.internal.kernel.Kernels;
import org.twrelay.internal.pipeline.Pipeline;
import org.twrelay.internal.pipeline.Plan;
import org.twrelay.internal.pipeline.Prelinker;
import org.twrelay.internal.pipeline.Rehearsal;
import org.twrelay.solver.PowerLimit;

/**
 * A two-way relay on one radio, which runs once.
 *
 * <pre>{@code
 * RelayReport report = new Relay(radio, Frame.pilot(4096, 256, 8, false), new RelayOptions().frameLimit(1000)).run();
 * }</pre>
 *
 * <p>One thread calls {@link #run}. Any thread may call the other methods.
 */
public final class Relay {
    /** The most that the slot's samples times the antennas may come to. */
    public static final int MAX_SLOT_VALUES = 1 << 21;

    /** The block size on the air, unless another is asked for. */
    public static final int LIVE_BLOCK_SAMPLES = 1024;

    private static final int CONTINUOUS_BLOCK_VALUES = 1 << 15;
    private static final int CORES_FOR_DEDICATED_THREADS = 6;

    private final Plan plan;
    private final Pipeline pipeline;
    private final int warmUpFrames;
    private final Set<Class<?>> stageClasses = new HashSet<>();
    private final AtomicBoolean ran = new AtomicBoolean();

    /**
     * Checks the options against the radio and builds every buffer.
     *
     * @throws IllegalArgumentException if they do not go together
     */
    public Relay(Radio radio, Frame frame, RelayOptions options) {
        RadioInfo info = radio.info();
        check(info, frame, options);
        boolean recorded = info.timing() == RadioInfo.Timing.RECORDED;
        plan = plan(info, frame, options, options.onAir || !recorded);
        warmUpFrames = options.warmUpFrames >= 0 ? options.warmUpFrames : recorded ? 0 : Rehearsal.frames(plan);
        pipeline = new Pipeline(plan, radio, options.channels, List.copyOf(options.listeners), options.frameLimit);
        Stream.concat(Stream.of(radio, plan.kernel(), options.channels), options.listeners.stream())
                .filter(Objects::nonNull)
                .forEach(part -> stageClasses.add(part.getClass()));
    }

    /**
     * Warms the stages, starts the radio, and relays until the stream ends, the frame limit is reached or
     * {@link #stop} is called. Everything received by then has been sent.
     *
     * @throws RelayException with the cause, if the radio, a stage or a listener threw
     */
    public RelayReport run() {
        if (ran.getAndSet(true)) {
            throw new IllegalStateException("a relay runs once; build another");
        }
        if (warmUpFrames > 0) {
            // The callers' classes lead to the radios and listeners that they wrap.
            StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE)
                    .forEach(caller -> stageClasses.add(caller.getDeclaringClass()));
            CompletableFuture<Void> linked = CompletableFuture.runAsync(() -> Prelinker.prepare(stageClasses));
            Rehearsal.run(plan, warmUpFrames);
            linked.join();
            // Start-up's garbage goes now, rather than in a pause at some point of the run.
            System.gc();
        }
        return pipeline.run();
    }

    /** Asks the run to end after the current frame. */
    public void stop() {
        pipeline.stop();
    }

    /** The counters, as they are now. */
    public Counters counters() {
        return pipeline.counters();
    }

    /** A copy of {@link RelayReport#turnaroundNs} as it is now. */
    public Histogram turnaroundNs() {
        return pipeline.turnaroundNs();
    }

    /** The name of the kernel in use. */
    public String kernel() {
        return plan.kernel().name();
    }

    /** The power limit in force, the back-off included. */
    public PowerLimit powerLimit() {
        return plan.output().limit();
    }

    /** How long the host has for a block before it is late, in samples. */
    public int deadlineSamples() {
        return plan.frame().turnSamples() - plan.firstBlockSamples();
    }

    private static void check(RadioInfo info, Frame frame, RelayOptions options) {
        boolean sounded = frame.sounding() != Frame.Sounding.NONE;
        if (sounded == (options.channels != null)) {
            throw new IllegalArgumentException("the channels must come either from the frame's sounding or a source");
        }
        if (!sounded && (options.deskew || options.removeDc || options.calibrate || options.calibration != null)) {
            throw new IllegalArgumentException("skew correction, DC removal and calibration need a sounding");
        }
        if (frame.isContinuous() && info.timing() != RadioInfo.Timing.RECORDED) {
            throw new IllegalArgumentException("only a recording can be relayed without slots");
        }
        if ((long) Math.max(frame.slotSamples(), options.blockSamples) * info.antennas() > MAX_SLOT_VALUES) {
            throw new IllegalArgumentException("with " + info.antennas() + " antennas a slot or a block has at most "
                    + MAX_SLOT_VALUES / info.antennas() + " samples");
        }
        if (options.calibrate && frame.slotSamples() < Calibrator.SEGMENT_SAMPLES) {
            throw new IllegalArgumentException(
                    "calibration needs a slot of " + Calibrator.SEGMENT_SAMPLES + " samples");
        }
        if (options.calibration != null && options.calibration.antennas().size() != info.antennas()) {
            throw new IllegalArgumentException("the calibration is not for " + info.antennas() + " antennas");
        }
    }

    private static Plan plan(RadioInfo info, Frame frame, RelayOptions options, boolean onAir) {
        double perAntenna = onAir ? Decibels.toPower(-options.backoffDb) : Double.POSITIVE_INFINITY;
        double total = Math.min(options.maxPower, perAntenna * info.antennas());
        double pilotCap = Math.min(total, perAntenna);
        int cores = Runtime.getRuntime().availableProcessors();
        boolean dedicated = options.threading == RelayOptions.Threading.DEDICATED
                || (options.threading == RelayOptions.Threading.AUTO && cores >= CORES_FOR_DEDICATED_THREADS);
        return new Plan(
                info,
                frame,
                options.frameOrigin,
                blockSamples(info, frame, options, onAir),
                Kernels.named(options.kernel),
                List.of(link(options, 0), link(options, 1)),
                new Plan.Input(options.whiten, options.deskew, options.removeDc, Decibels.toPower(options.leastSnrDb)),
                new Plan.Solving(options.method, options.solverSteps, Decibels.toPower(options.marginDb)),
                new Plan.Output(
                        new PowerLimit(total, perAntenna, options.muteOverLimit || Double.isInfinite(total)),
                        onAir,
                        Math.min(pilotCap, Decibels.toPower(options.beaconLevelDb))),
                new Plan.Calibrating(
                        options.calibrate && info.antennas() > 1,
                        options.calibrationIntervalFrames,
                        Math.min(pilotCap, Decibels.toPower(options.calibrationLevelDb)),
                        options.calibration),
                new Plan.Threads(dedicated, options.waiting, options.threadSetup));
    }

    private static Plan.Link link(RelayOptions options, int terminal) {
        return new Plan.Link(
                Decibels.toPower(options.targetsDb[terminal]),
                options.terminalPowers[terminal],
                options.terminalNoises[terminal]);
    }

    private static int blockSamples(RadioInfo info, Frame frame, RelayOptions options, boolean onAir) {
        if (frame.isContinuous()) {
            return options.blockSamples > 0 ? options.blockSamples : CONTINUOUS_BLOCK_VALUES / info.antennas();
        }
        // A recording has no deadline, and a whole slot in one block lets one bad sample mute all of its frame.
        int usual = onAir ? LIVE_BLOCK_SAMPLES : frame.slotSamples();
        return Math.min(frame.slotSamples(), options.blockSamples > 0 ? options.blockSamples : usual);
    }
}
