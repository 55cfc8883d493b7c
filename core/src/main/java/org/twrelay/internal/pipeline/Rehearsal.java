package org.twrelay.internal.pipeline;

import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.locks.LockSupport;
import org.twrelay.ChannelSource;
import org.twrelay.Frame;
import org.twrelay.Radio;
import org.twrelay.RadioInfo;
import org.twrelay.RelayListener;
import org.twrelay.RelayOptions;
import org.twrelay.SampleBlock;
import org.twrelay.internal.estimation.HeadAnalyser;
import org.twrelay.internal.plan.Plan;
import org.twrelay.internal.waveform.LinkReport;
import org.twrelay.internal.waveform.Waveform;
import org.twrelay.solver.Problem;

/**
 * Runs a second pipeline with the same plan on made-up frames, so that the JIT has compiled the stages before the radio
 * starts. The frames are short, and some are silent, lost or late, so that those branches are compiled too.
 */
public class Rehearsal implements Radio, ChannelSource, RelayListener {
    private static final int SHORT_RUN_FRAMES = 300;
    private static final int MOST_WAITS = 10;
    private static final long WAIT_NS = 100_000_000;
    private static final int FRAMES_AT_FOUR_ANTENNAS = 8000;
    private static final int BLOCK_SAMPLES = 64;
    private static final long CALIBRATION_INTERVAL_FRAMES = 50;
    private static final int TROUBLE_INTERVAL_FRAMES = 61;

    private final RadioInfo info;
    private final SampleBlock period;
    private final double[][] channels;
    private final int quietSamples;
    private long time;
    private long receivedTime;
    private long failedBurst = NEVER;
    private long nextChannelTime;

    private Rehearsal(Plan plan) {
        info = plan.radio();
        Frame frame = plan.frame();
        quietSamples = frame.quiet().length();
        period = new SampleBlock(info.antennas(), frame.periodSamples(), info.format());
        SplittableRandom random = new SplittableRandom(1);
        channels = new double[2][];
        float[][] sent = new float[2][2 * frame.periodSamples() + 2 * Waveform.CALIBRATION_SEGMENT_SAMPLES];
        float[] calibration = Waveform.calibrationSymbols();
        for (int i = 0; i < 2; i++) {
            channels[i] = random.doubles(2L * info.antennas(), -0.1, 0.1).toArray();
            float[] sounding = Arrays.copyOf(Waveform.pilotSymbols(i), 2 * frame.soundingSymbols());
            LinkReport report = new LinkReport(frame.hasBeacon(), frame.version());
            report.beaconSnrDb = 30;
            report.sinrDb = 10;
            report.sinrAgeFrames = 1;
            report.encode(sounding, Waveform.PILOT_SYMBOLS);
            int room = (frame.soundingWindow(i).length() - Waveform.burstSamples(0)) / Waveform.SAMPLES_PER_SYMBOL;
            int symbols = Math.min(room, frame.soundingSymbols());
            if (frame.sounding() == Frame.Sounding.KNOWN) {
                float[] pilot = frame.pilotSamples(i);
                System.arraycopy(pilot, 0, sent[i], 2 * frame.pilotStart(i), pilot.length);
            } else {
                Waveform.addBurst(
                        sounding, 0, symbols, sent[i], frame.soundingWindow(i).start());
            }
        }
        for (int at = 0;
                at + Waveform.CALIBRATION_SEGMENT_SAMPLES <= frame.slotSamples();
                at += Waveform.CALIBRATION_SEGMENT_SAMPLES) {
            int start = frame.turnSamples() + at + Waveform.CALIBRATION_START;
            Waveform.addBurst(calibration, 0, Waveform.CALIBRATION_SYMBOLS, sent[0], start);
        }
        for (int m = 0; m < info.antennas(); m++) {
            for (int n = 0; n < frame.periodSamples(); n++) {
                double re = random.nextDouble(-1e-3, 1e-3);
                double im = random.nextDouble(-1e-3, 1e-3);
                for (int i = 0; i < 2; i++) {
                    re += channels[i][2 * m] * sent[i][2 * n] - channels[i][2 * m + 1] * sent[i][2 * n + 1];
                    im += channels[i][2 * m] * sent[i][2 * n + 1] + channels[i][2 * m + 1] * sent[i][2 * n];
                }
                period.set(m, n, (float) re, (float) im);
            }
        }
    }

    /** Enough frames for the optimising compiler, and fewer where each costs more. */
    public static int frames(Plan plan) {
        long values = (long) plan.antennas() * HeadAnalyser.headSamples(plan.frame());
        return (int) (FRAMES_AT_FOUR_ANTENNAS * 4096L / Math.max(4096, values));
    }

    public static void run(Plan real, int frames) {
        if (real.frame().isContinuous()) {
            return;
        }
        int slot = Math.max(HeadAnalyser.headSamples(real.frame()), Waveform.CALIBRATION_SEGMENT_SAMPLES)
                + 2 * BLOCK_SAMPLES;
        Frame frame = real.frame().withSlot(Math.min(real.frame().slotSamples(), slot), BLOCK_SAMPLES);
        RelayOptions options = new RelayOptions(real.options())
                .blockSamples(Math.min(real.blockSamples(), BLOCK_SAMPLES))
                .set(RelayOptions.CALIBRATION_INTERVAL_FRAMES, CALIBRATION_INTERVAL_FRAMES)
                .reset(RelayOptions.CALIBRATION)
                .reset(RelayOptions.RIPPLE)
                .reset(RelayOptions.FRAME_ORIGIN)
                .reset(RelayOptions.THREAD_SETUP)
                .reset(RelayOptions.LISTENERS);
        Plan plan = Plan.of(real.radio(), frame, options);
        // With only one class of radio in its profile, the JIT would compile the stages for that class, and throw the
        // code away at the real radio's first block. Three make it call any radio alike.
        for (Rehearsal rehearsal : List.of(new Rehearsal(plan), new Rehearsal(plan) {}, new Rehearsal(plan) {})) {
            rehearsal.play(plan, Math.min(frames, SHORT_RUN_FRAMES));
        }
        new Rehearsal(plan).play(plan, frames);
        awaitCompiler();
    }

    private void play(Plan plan, int frames) {
        RelayOptions options =
                new RelayOptions(plan.options()).addListener(this).frameLimit(frames);
        if (plan.frame().sounding() == Frame.Sounding.NONE) {
            options.channels(this);
        }
        new Pipeline(Plan.of(info, plan.frame(), options), this).run();
    }

    /** The compiler's threads would otherwise take a core from the stages in the first second on the air. */
    private static void awaitCompiler() {
        var compiler = ManagementFactory.getCompilationMXBean();
        long spentMs = -1;
        for (int waits = 0;
                compiler != null && compiler.isCompilationTimeMonitoringSupported() && waits < MOST_WAITS;
                waits++) {
            if (spentMs == compiler.getTotalCompilationTime()) {
                return;
            }
            spentMs = compiler.getTotalCompilationTime();
            LockSupport.parkNanos(WAIT_NS);
        }
    }

    @Override
    public RadioInfo info() {
        return info;
    }

    @Override
    public int receive(SampleBlock block, int offset, int maxSamples) {
        int position = (int) (time % period.capacity());
        long trouble = time / period.capacity() % TROUBLE_INTERVAL_FRAMES;
        int count = Math.min(maxSamples, period.capacity() - position);
        receivedTime = time;
        time += count;
        if (trouble == 20 && position > 0) {
            return LOST;
        }
        block.copyFrom(period, position, offset, count);
        if (trouble == 40 && position == 0 && count > quietSamples) {
            block.clear(offset + quietSamples, count - quietSamples);
        }
        return count;
    }

    @Override
    public long receivedTime() {
        return receivedTime;
    }

    @Override
    public void transmit(SampleBlock block, boolean endOfBurst) {
        if (block.time() / period.capacity() % TROUBLE_INTERVAL_FRAMES == 60) {
            failedBurst = block.time();
        }
    }

    @Override
    public long pollFailedBurst() {
        long failed = failedBurst;
        failedBurst = NEVER;
        return failed;
    }

    @Override
    public long nextTime() {
        return nextChannelTime;
    }

    @Override
    public void advance(Problem problem) {
        problem.setChannels(channels[0], channels[1]).setRelayNoise(1e-6).setTerminalNoises(1e-6, 1e-6);
        nextChannelTime += period.capacity();
    }
}
