package org.twrelay.internal.estimation;

import java.util.stream.IntStream;
import org.twrelay.SampleBlock;
import org.twrelay.internal.ComplexVectors;
import org.twrelay.internal.plan.Plan;

/** Gathers the {@link Evidence}: for every frame at first, and then for a sample of them. */
final class Witness {
    private static final int FIRST_FRAMES = 128;
    /** A prime, so that the sample does not fall in step with an interferer. */
    private static final int STRIDE_FRAMES = 31;

    private static final int AVERAGED_FRAMES = 32;

    /** A sounding with less noise than this share is as good as any. */
    private static final double CLEAR_OF_NOISE = 1e-5;

    private final ChannelEstimator estimator;
    private final Calibrator calibrator;
    private final PayloadWatch payload;
    private final int periodSamples;
    private final double[] ones;
    private long frames;
    private double distortionSum;
    private double distortionWeight;

    Witness(Plan plan, ChannelEstimator estimator, Calibrator calibrator, Conditioner conditioner) {
        this.estimator = estimator;
        this.calibrator = calibrator;
        payload = new PayloadWatch(plan, plan.isCorrected() ? conditioner : null);
        periodSamples = plan.frame().periodSamples();
        ones = IntStream.range(0, 2 * plan.antennas())
                .mapToDouble(j -> 1 - j % 2)
                .toArray();
    }

    /** For a frame in which both terminals were heard. */
    void gather(SampleBlock head, Estimate estimate) {
        Evidence evidence = estimate.evidence;
        frames++;
        evidence.frames = frames <= FIRST_FRAMES ? 1 : (frames - FIRST_FRAMES) % STRIDE_FRAMES == 0 ? STRIDE_FRAMES : 0;
        if (evidence.frames == 0) {
            return;
        }
        evidence.hasBand = true;
        for (int i = 0; i < 2; i++) {
            TerminalEstimator terminal = estimator.terminals[i];
            SoundingEstimator sounding = terminal.sounding;
            evidence.hasBand &= absorb(sounding, sounding.examine(head, evidence.band[i]));
            ComplexVectors.copy(sounding.channel, evidence.sounded[i]);
            boolean predicted = terminal.predictor.isUseful();
            evidence.uplinkChange[i] =
                    predicted ? estimate.uplinkError[i] : payload.change(i, terminal.uplinkFrames * periodSamples);
            evidence.downlinkChange[i] =
                    predicted ? estimate.downlinkError[i] : payload.change(i, terminal.downlinkFrames * periodSamples);
            // The payload of this frame is still to come, so these are of the frames before.
            evidence.payloadLevel[i] = payload.level[i];
            evidence.interference[i] = payload.interference[i];
        }
        evidence.distortion = Math.max(0, distortionSum / (distortionWeight + Double.MIN_NORMAL));
        calibrator.toDownlink(ones, evidence.reciprocity);
        if (estimator.hits() == 0) {
            payload.start(head.time(), evidence.sounded[0], evidence.sounded[1], estimator.noise);
        }
    }

    /** Call it as each slot starts, so that a slot which was cut short is not continued with the next. */
    void forgetSlot() {
        payload.stop();
    }

    void observe(SampleBlock block) {
        payload.observe(block);
    }

    /** A sounding near the noise says little of the distortion, so each counts by how far it stands above it. */
    private boolean absorb(SoundingEstimator sounding, double distortion) {
        if (Double.isNaN(distortion)) {
            return false;
        }
        double noiseShare =
                estimator.noise.meanPower() * sounding.channel.length / 2 / ComplexVectors.energy(sounding.channel);
        double weight = 1 / Math.pow(noiseShare + CLEAR_OF_NOISE, 2);
        double memory = 1 - 1.0 / (2 * AVERAGED_FRAMES);
        distortionSum = memory * distortionSum + weight * distortion;
        distortionWeight = memory * distortionWeight + weight;
        return true;
    }
}
