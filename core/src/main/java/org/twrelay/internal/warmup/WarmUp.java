package org.twrelay.internal.warmup;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import org.twrelay.Beamformer;
import org.twrelay.ChannelSource;
import org.twrelay.Frame;
import org.twrelay.Radio;
import org.twrelay.RadioInfo;
import org.twrelay.RelayListener;
import org.twrelay.RelayOptions;
import org.twrelay.SampleBlock;
import org.twrelay.internal.frame.LinkReport;
import org.twrelay.internal.frame.Waveform;
import org.twrelay.internal.pipeline.Pipeline;
import org.twrelay.internal.plan.Plan;
import org.twrelay.solver.Method;
import org.twrelay.solver.Problem;

/**
 * Runs a second pipeline with the same plan on made-up frames, so that the JIT has compiled the stages before the radio
 * starts. The frames are short, and some are silent, lost, late or without their calibration pilots, so that those
 * branches are compiled too.
 */
public class WarmUp implements Radio, ChannelSource, RelayListener {
    /** HotSpot's first compiler takes a method after 200 calls, and only then notes the classes that it calls. */
    private static final int SHORT_RUN_FRAMES = 300;

    /** Its second takes one after 5,000 calls, which what runs for each block reaches in one such round. */
    private static final int ROUND_FRAMES_AT_FOUR_ANTENNAS = 1000;

    /** A slow stream is served well by the first compiler, and a fast one gets this long to wait for the second. */
    private static final double SECONDS_PER_MEGASAMPLE = 0.3;

    private static final double MOST_SECONDS = 15;

    /** Long enough for the payload's power to be measured, and for several blocks in each slot. */
    private static final int PAYLOAD_SAMPLES = 1536;

    private static final int BLOCK_SAMPLES = 384;
    private static final int GUARD_SAMPLES = 64;

    /** Often enough to come up in a short run, and coprime, so that each trouble also meets a calibration. */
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

    private WarmUp(Plan plan) {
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
            int fitting = (frame.soundingWindow(i).length() - Waveform.burstSamples(0)) / Waveform.SAMPLES_PER_SYMBOL;
            int symbols = Math.min(fitting, frame.soundingSymbols());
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

    /**
     * Plays as many frames as the options ask for or, without that, until the compiler has finished with them. Then
     * tells the real pipeline how long the work took.
     */
    public static void run(Plan real, Pipeline target) {
        if (real.frame().isContinuous()) {
            return;
        }
        int slot = Math.max(real.preambleSamples(), Waveform.CALIBRATION_SEGMENT_SAMPLES) + PAYLOAD_SAMPLES;
        Frame frame = real.frame().withSlot(Math.min(real.frame().slotSamples(), slot), GUARD_SAMPLES);
        RelayOptions options = new RelayOptions(real.options())
                .blockSamples(Math.min(real.blockSamples(), BLOCK_SAMPLES))
                .set(RelayOptions.CALIBRATION_INTERVAL_FRAMES, CALIBRATION_INTERVAL_FRAMES)
                .reset(RelayOptions.CALIBRATION)
                .reset(RelayOptions.RIPPLE)
                .reset(RelayOptions.WEIGHTS)
                .reset(RelayOptions.FRAME_ORIGIN)
                .reset(RelayOptions.THREAD_SETUP)
                .reset(RelayOptions.LISTENERS);
        // A user's code may keep a state, or a log, so ours stands in for it on the same path.
        if (options.isSet(RelayOptions.BEAMFORMER)) {
            options.beamformer(Beamformer.of(Method.EXACT));
        }
        if (options.isSet(RelayOptions.ESTIMATOR)) {
            options.estimator((sounding, h) -> true);
        }
        Plan plan = Plan.of(real.radio(), frame, options);
        Optional<Integer> asked = real.options().find(RelayOptions.WARM_UP_FRAMES);
        long values = (long) plan.antennas() * plan.preambleSamples();
        int frames = asked.orElse((int) (ROUND_FRAMES_AT_FOUR_ANTENNAS * 4096L / Math.max(4096, values)));
        double megasamples = real.radio().timing() == RadioInfo.Timing.LIVE
                ? real.radio().sampleRateHz() * real.antennas() / 1e6
                : 0;
        long endNs = System.nanoTime() + (long) (1e9 * Math.min(MOST_SECONDS, SECONDS_PER_MEGASAMPLE * megasamples));
        // With only one class of radio in its profile, the JIT would compile the stages for that class, and throw the
        // code away at the real radio's first block. Three make it call any radio alike.
        for (WarmUp warmUp : List.of(new WarmUp(plan), new WarmUp(plan) {}, new WarmUp(plan) {})) {
            warmUp.play(plan, Math.min(frames, SHORT_RUN_FRAMES));
        }
        JitCompiler.settle(
                () -> target.expectAsIn(new WarmUp(plan).play(plan, frames)),
                asked.isEmpty() ? endNs : System.nanoTime());
    }

    private Pipeline play(Plan plan, int frames) {
        RelayOptions options =
                new RelayOptions(plan.options()).addListener(this).frameLimit(frames);
        if (plan.frame().sounding() == Frame.Sounding.NONE) {
            options.channels(this);
        }
        Pipeline pipeline = new Pipeline(Plan.of(info, plan.frame(), options), this);
        pipeline.run();
        return pipeline;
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
        if (trouble % 4 == 1 && position >= period.capacity() / 2) {
            block.clear(offset, count);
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
    public long nanoTimeOf(long sampleTime) {
        return sampleTime / period.capacity() % 2 == 0 ? System.nanoTime() : NEVER;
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
