package org.twrelay.internal.diagnostics;

import org.twrelay.Frame;
import org.twrelay.Radio;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.channel.ChannelEstimate;
import org.twrelay.internal.channel.SampleCovariance;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.dsp.RunningMedian;
import org.twrelay.internal.frontend.FrontEnd;
import org.twrelay.internal.frontend.NoiseCovariance;
import org.twrelay.internal.kernel.Kernel;
import org.twrelay.internal.kernel.Meter;
import org.twrelay.internal.kernel.Samples;
import org.twrelay.internal.plan.Plan;

/**
 * Listens to each terminal's payload through a beam that nulls the other and the known interferers, and measures only
 * its power, so that any waveform serves. The power shows a payload unlike its sounding, bursts from elsewhere, and by
 * its drift a channel that moves within the slot.
 */
final class PayloadPowerMeter {
    /** A burst for a tenth of the time is 1.6 windows long. One that touches a third window is counted too low. */
    private static final int WINDOWS = 16;

    /** The power of a noise-like waveform scatters by an eighth over the first, and by 4% over the second. */
    private static final int LEAST_WINDOW_SAMPLES = 64;

    private static final int MOST_WINDOW_SAMPLES = 512;

    /** Left out at both ends of the payload, where its pulses and a transmitter ramp. */
    private static final int EDGE_SAMPLES = 64;

    /** The drift is a variance, which the first number of frames gives to 18%, and the second to 60%. */
    private static final int AVERAGED_FRAMES = 64;

    private static final int LEAST_FRAMES = 6;

    /** A zero-forcing beam for channels that are more alike than this has lost 10 dB to the noise. */
    private static final double MOST_CORRELATION = 0.9;

    /** 10 dB under its sounding, which no back-off explains, a terminal is taken to send no payload. */
    private static final double IDLE_LEVEL = 0.1;

    /** Four times the shortest window's scatter: one with this much over both of the next but one holds a burst. */
    private static final double BURST = 1.5;

    /** A terminal 10 dB weaker hears mostly the other's movement in its beam. */
    private static final double DROWNED = 10;

    /** For each terminal, the power of its payload over that of its sounding. */
    final double[] level = {1, 1};
    /** The mean power of the bursts in its beam over its own, in the last frame watched. */
    final double[] interference = new double[2];

    private final int antennas;
    private final int windowSamples;
    private final int firstSample;
    private final int strideSamples;
    private final FrontEnd frontEnd;
    private final Kernel kernel;
    private final SampleBlock captured;
    private final SampleBlock floats;
    private final SampleBlock corrected;
    private final SampleCovariance window;
    private final Meter meter = new Meter(false);
    private final double[][] beams;
    private final double[] otherBeam;
    private final double[] beamNoise = new double[2];
    private final double[][] powers = new double[2][WINDOWS];
    private final RunningMedian firstHalf = new RunningMedian(WINDOWS / 2 - 1);
    private final RunningMedian arrayPower = new RunningMedian(WINDOWS);
    private final Drift[] drifts = {new Drift(), new Drift()};
    private final int[] levelFrames = new int[2];
    private double soundedPower;

    private double sensitivity;
    private double imbalance = 1;
    private long slotTime = Radio.NEVER;

    /** The change in the logarithm of the power from the start of the payload to its end, over recent frames. */
    private static final class Drift {
        int frames;
        double mean;
        double change;
        double changeSquared;

        /** What two neighbouring stretches differ by is the waveform's own doing, and so is a drift in every frame. */
        void add(double[] p, double sensitivity) {
            double drift = Math.log((p[12] + p[13] + p[14] + p[15]) / (p[0] + p[1] + p[2] + p[3]));
            double early = Math.log((p[2] + p[3]) / (p[0] + p[1]));
            double late = Math.log((p[14] + p[15]) / (p[12] + p[13]));
            frames = Math.min(frames + 1, AVERAGED_FRAMES);
            double before = drift - mean;
            mean += before / frames;
            double sample = (before * (drift - mean) - (early * early + late * late) / 4) / (2 * sensitivity);
            change += (sample - change) / frames;
            changeSquared += (sample * sample - changeSquared) / frames;
        }

        /** Nothing, unless it stands out from its own scatter. */
        double change() {
            boolean significant = frames >= LEAST_FRAMES
                    && change > 0
                    && change * change * frames > 4 * (changeSquared - change * change);
            return significant ? change : 0;
        }
    }

    PayloadPowerMeter(Plan plan, FrontEnd frontEnd) {
        this.frontEnd = frontEnd;
        antennas = plan.antennas();
        kernel = plan.kernel();
        Frame frame = plan.frame();
        firstSample = frame.soundingWindow(1).end() + frame.timingWindow() + EDGE_SAMPLES;
        strideSamples = (frame.slotSamples() - frame.timingWindow() - EDGE_SAMPLES - firstSample) / WINDOWS;
        windowSamples = strideSamples < LEAST_WINDOW_SAMPLES ? 0 : Math.min(strideSamples, MOST_WINDOW_SAMPLES);
        captured =
                new SampleBlock(antennas, WINDOWS * windowSamples, plan.radio().format());
        floats = new SampleBlock(antennas, windowSamples, SampleFormat.CF32);

        corrected = new SampleBlock(antennas, windowSamples, SampleFormat.CF32);
        window = new SampleCovariance(kernel, antennas, windowSamples);
        beams = new double[2][2 * antennas];
        otherBeam = new double[2 * antennas];
    }

    /** Watches the slot that starts at this time, after these soundings. */
    void start(long time, ChannelEstimate one, ChannelEstimate two, NoiseCovariance noise) {
        double[] first = one.direction();
        double[] second = two.direction();
        soundedPower = ComplexVectors.energy(first) / one.explainedShare()
                + ComplexVectors.energy(second) / two.explainedShare()
                + noise.totalPower();
        double correlation = antennas == 1 ? 0 : ComplexVectors.correlation(first, second);
        slotTime = windowSamples > 0 && correlation < MOST_CORRELATION ? time : Radio.NEVER;
        sensitivity = 1 / (antennas * (1 - correlation));
        imbalance = ComplexVectors.energy(first) / ComplexVectors.energy(second);
        for (int i = 0; i < 2; i++) {
            double[] other = i == 0 ? second : first;
            ComplexVectors.copy(i == 0 ? first : second, beams[i]);
            noise.withBursts().solve(beams[i]);
            if (antennas > 1) {
                ComplexVectors.copy(other, otherBeam);
                noise.withBursts().solve(otherBeam);
                double gain = ComplexVectors.innerRe(other, otherBeam);
                ComplexVectors.addScaled(
                        otherBeam,
                        -ComplexVectors.innerRe(other, beams[i]) / gain,
                        -ComplexVectors.innerIm(other, beams[i]) / gain,
                        beams[i]);
            }
            // One antenna hears the two together, and so does any beam where the channels are not flat.
            double heard = Math.sqrt(one.powerAlong(beams[i]) + two.powerAlong(beams[i]));
            ComplexVectors.scale(beams[i], 1 / heard);
            beamNoise[i] = noise.powerAlong(beams[i]);
        }
    }

    /** Takes each block as it was received. A slot that is cut short never reaches its last window. */
    void observe(SampleBlock block) {
        if (slotTime == Radio.NEVER || block.time() - slotTime >= firstSample + WINDOWS * strideSamples) {
            return;
        }
        long position = block.time() - slotTime;
        long windowStart = firstSample;
        for (int k = 0; k < WINDOWS; k++, windowStart += strideSamples) {
            long from = Math.max(position, windowStart);
            long to = Math.min(position + block.length(), windowStart + windowSamples);
            if (from < to) {
                captured.copyFrom(block, (int) (from - position), k * windowSamples + (int) (from - windowStart), (int)
                        (to - from));
                if (k == WINDOWS - 1 && to == windowStart + windowSamples) {
                    slotTime = Radio.NEVER;
                    measure();
                }
            }
        }
    }

    /** How far a terminal's channel moves in this many samples, as a share of its power. It may be more than 1. */
    double change(int terminal, double samples) {
        double strength = terminal == 0 ? imbalance : 1 / imbalance;
        double apart = samples / (0.75 * WINDOWS * strideSamples);
        return windowSamples == 0
                ? 0
                : drifts[strength * DROWNED < 1 ? 1 - terminal : terminal].change() * apart * apart;
    }

    private void measure() {

        for (int k = 0; k < WINDOWS; k++) {
            if (!Samples.convert(kernel, captured, k * windowSamples, floats, windowSamples, meter)) {
                return;
            }
            arrayPower.add(window.load(frontEnd.correct(floats, corrected, true), 0));
            powers[0][k] = window.powerAlong(beams[0]);
            powers[1][k] = window.powerAlong(beams[1]);
        }
        assess(0);
        assess(1);
    }

    private void assess(int terminal) {
        double[] p = powers[terminal];
        for (int k = 0; k < WINDOWS / 2 - 1; k++) {
            firstHalf.add(p[k]);
        }
        double usual = firstHalf.get() - beamNoise[terminal];
        interference[terminal] = 0;
        if (!(usual > IDLE_LEVEL && usual > beamNoise[terminal] / 4)) {
            return;
        }
        for (int k = 0; k < WINDOWS; k++) {
            double around = Math.max(p[k < 2 ? k + 3 : k - 2], p[k >= WINDOWS - 2 ? k - 3 : k + 2]);
            interference[terminal] += p[k] > BURST * Math.max(around, usual) ? (p[k] - around) / (usual * WINDOWS) : 0;
        }
        boolean endsEarly = p[WINDOWS - 1] + p[WINDOWS - 2] < 2 * beamNoise[terminal] + usual * IDLE_LEVEL / 2;
        if (interference[terminal] == 0 && !endsEarly) {
            drifts[terminal].add(p, sensitivity);
        }
        levelFrames[terminal] = Math.min(levelFrames[terminal] + 1, AVERAGED_FRAMES);
        // What leaks into a beam passes for a louder payload, unless the whole array has to agree.
        double believed = Math.min(usual, Math.max(1, arrayPower.get() / soundedPower));
        level[terminal] *= Math.pow(believed / level[terminal], 1.0 / levelFrames[terminal]);
    }
}
