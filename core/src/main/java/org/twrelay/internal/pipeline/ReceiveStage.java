package org.twrelay.internal.pipeline;

import com.lmax.disruptor.RingBuffer;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.twrelay.ChannelSource;
import org.twrelay.Counter;
import org.twrelay.Counters;
import org.twrelay.Radio;
import org.twrelay.RadioInfo;
import org.twrelay.RelayOptions;
import org.twrelay.SampleBlock;
import org.twrelay.internal.frame.Waveform;
import org.twrelay.internal.plan.Plan;
import org.twrelay.solver.Problem;

/**
 * Cuts the radio's stream into frames by its timestamps, and publishes each uplink slot block by block, with the
 * problem to solve where the channels change. One thread owns it.
 */
final class ReceiveStage implements Stage {
    final PreambleProcessor processor;

    /** Reading, apart from any wait for the samples; and analysing, by the frame. */
    final Workload reading = new Workload();

    final Workload analysing = new Workload();

    private final Radio radio;
    private final RingBuffer<BlockEvent> ring;
    private final Counters counters;
    private final AtomicBoolean stopping;

    private final @Nullable ChannelSource channels;
    private final SampleReader reader;
    private final SampleBlock scratch;
    private final Problem supplied;
    private final Problem links;
    private final double[] givenNoises = new double[2];

    private final boolean lockStep;
    private final long frameOrigin;
    private final long frameLimit;
    private final long slotSamples;
    private final int turnSamples;
    private final int blockSamples;
    private final int firstBlockSamples;

    private long nextFrameTime = Radio.NEVER;
    private long slotEnd = Radio.NEVER;
    private long pilotsTime = Radio.NEVER;
    private int pilotsSamples;
    private long frames;
    private boolean finished;

    ReceiveStage(Pipeline.Wiring wiring) {
        Plan plan = wiring.plan();
        radio = wiring.radio();
        ring = wiring.ring();
        counters = wiring.counters();
        stopping = wiring.stopping();

        channels = plan.options().find(RelayOptions.CHANNELS).orElse(null);
        frameLimit = plan.get(RelayOptions.FRAME_LIMIT);
        processor = new PreambleProcessor(plan, counters);
        int antennas = plan.antennas();
        firstBlockSamples = BlockEvent.capacitySamples(plan);
        reader = new SampleReader(radio, firstBlockSamples, stopping);
        scratch = new SampleBlock(
                antennas,
                Math.max(firstBlockSamples, processor.calibrator.captureSamples()),
                plan.radio().format());
        supplied = new Problem(antennas);
        Arrays.setAll(givenNoises, plan::terminalNoise);
        links = plan.links();

        lockStep = plan.radio().timing() == RadioInfo.Timing.SIMULATED;
        frameOrigin = plan.options().find(RelayOptions.FRAME_ORIGIN).orElse(0L);
        slotSamples =
                plan.frame().isContinuous() ? Long.MAX_VALUE / 2 : plan.frame().slotSamples();
        turnSamples = plan.frame().turnSamples();
        blockSamples = plan.blockSamples();
    }

    @Override
    public String roleName() {
        return "receive";
    }

    @Override
    public void onStart() {
        radio.start(counters);
    }

    @Override
    public boolean isFinished() {
        return finished;
    }

    /** Reads one block. Returns 0 where it had to leave that for later. */
    @Override
    public int doWork() {
        // A simulated clock moves on with each read, so all that was read before has to be answered first.
        if (finished || !ring.hasAvailableCapacity(lockStep ? ring.getBufferSize() : 1)) {
            return 0;
        }
        long time = reader.locate();
        if (slotEnd != Radio.NEVER) {
            publish(time, false);
        } else if (reader.ended()) {
            finish();
        } else if (time == Radio.NEVER) {
            return 1;
        } else if (nextFrameTime != Radio.NEVER && frameFrom(time) > nextFrameTime && turnSamples > 0) {
            skipTo(frameFrom(time));
        } else if (frameFrom(time) > time) {
            nextFrameTime = frameFrom(time);
            listen(time);
        } else if (frames >= frameLimit || stopping.get()) {
            finish();
        } else {
            slotEnd = time + slotSamples;
            publish(time, true);
        }
        return 1;
    }

    private void finish() {
        long sequence = ring.next();
        ring.get(sequence).reset(Radio.NEVER);
        ring.get(sequence).endsRun = true;
        ring.get(sequence).lateSamples = processor.calibrator.takeLateSamples();
        ring.publish(sequence);
        finished = true;
    }

    /** When the first frame starts from this time on. */
    private long frameFrom(long time) {
        return turnSamples == 0 ? time : time + Math.floorMod(frameOrigin - time, 2L * turnSamples);
    }

    /** Passes on the frames that a gap in the stream has skipped. */
    private void skipTo(long frameTime) {
        long sequence = ring.next();
        BlockEvent event = ring.get(sequence);
        event.reset(nextFrameTime);
        event.skippedFrames = Math.min((frameTime - nextFrameTime) / (2L * turnSamples), frameLimit - frames);
        countFrames(event.skippedFrames);
        ring.publish(sequence);
        nextFrameTime = frameTime;
    }

    /** Reads what lies between two uplink slots, where only the calibration pilots matter. */
    private void listen(long time) {
        if (time == pilotsTime) {
            if (reader.fill(scratch, pilotsSamples)) {
                processor.calibrator.absorb(scratch, counters);
            }
            pilotsTime = Radio.NEVER;
        } else {
            long until = pilotsTime > time ? Math.min(pilotsTime, nextFrameTime) : nextFrameTime;
            reader.fill(scratch, (int) Math.min(firstBlockSamples, until - time));
        }
    }

    private void publish(long time, boolean opens) {
        long sequence = ring.next();
        BlockEvent event = ring.get(sequence);
        event.reset(time);
        long count = Math.min(opens ? firstBlockSamples : blockSamples, slotEnd - time);
        if (channels != null) {
            count = Math.min(count, takeChannels(channels, time, event) - time);
        }
        SampleBlock received = event.block;
        long startNs = System.nanoTime();
        boolean whole = reader.fill(received, (int) count);
        long readNs = System.nanoTime();
        long end = time + received.length();
        long dueNs = radio.nanoTimeOf(end);
        event.dueNs = dueNs == Radio.NEVER ? readNs : dueNs;
        // Only a read of samples that were already there shows its cost. One that breaks off has also waited.
        if (whole && dueNs != Radio.NEVER && dueNs - startNs < 0) {
            reading.add(readNs - startNs, received.length());
        }
        event.opensFrame = opens && received.length() > 0;
        event.closesFrame = !whole || end == slotEnd || (turnSamples == 0 && stopping.get());
        event.truncated = !whole && !reader.ended() && turnSamples > 0 && (event.opensFrame || !opens);
        if (event.closesFrame) {
            slotEnd = Radio.NEVER;
        }

        if (event.opensFrame) {
            open(time, event);
            analysing.add(System.nanoTime() - readNs, 1);
        }
        processor.monitor.observe(event.block);
        ring.publish(sequence);
    }

    private void open(long time, BlockEvent event) {
        countFrames(1);
        nextFrameTime = time + 2L * turnSamples;
        if (channels == null) {
            event.silence = processor.process(event);
            event.updated = event.silence == null;
            event.lateSamples = processor.calibrator.takeLateSamples();

            pilotsSamples = event.pilotAntennas * Waveform.CALIBRATION_SEGMENT_SAMPLES;
            pilotsTime = pilotsSamples > 0 ? time + turnSamples : Radio.NEVER;
        }
    }

    /** Takes the newest channels that hold by this time, and returns when the next ones do. */
    private long takeChannels(ChannelSource source, long time, BlockEvent event) {
        long next = source.nextTime();
        while (next <= time) {
            supplied.setPowers(links.power(0), links.power(1))
                    .setTargets(links.target(0), links.target(1))
                    .setEchoResiduals(links.echoResidual(0), links.echoResidual(1));
            supplied.setTerminalNoises(noiseOf(0), noiseOf(1));
            source.advance(supplied);
            event.updated = true;
            next = source.nextTime();
        }
        if (event.updated) {
            event.update.channels.problem().copyFrom(supplied);
        }
        return Math.min(next, slotEnd);
    }

    /** As the user gave it, or else as the source last left it. */
    private double noiseOf(int terminal) {
        return Double.isNaN(givenNoises[terminal]) ? supplied.terminalNoise(terminal) : givenNoises[terminal];
    }

    private void countFrames(long count) {
        frames += count;
        counters.add(Counter.FRAMES, count);
    }
}
