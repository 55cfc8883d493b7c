package org.twrelay.internal.estimation;

import org.twrelay.SampleBlock;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.dsp.RunningMedian;
import org.twrelay.internal.plan.Plan;

/** Gathers the {@link Impairments}: for every frame at first, and then for a sample of them. */
final class ImpairmentMonitor {
    private static final int FIRST_FRAMES = 128;
    /** A prime, so that the sample does not fall in step with an interferer. */
    private static final int STRIDE_FRAMES = 31;

    /** A payload this much louder than its sounding shows a transmitter that had not settled by then. */
    private static final double UNSETTLED_LEVEL = 1.03;

    private final ChannelSounder estimator;
    private final Calibrator calibrator;
    private final PayloadPowerMeter payload;
    private final int periodSamples;

    private final RunningMedian distortion = new RunningMedian(31);
    private long frames;

    ImpairmentMonitor(Plan plan, ChannelSounder estimator, Calibrator calibrator, FrontEnd conditioner) {
        this.estimator = estimator;
        this.calibrator = calibrator;
        payload = new PayloadPowerMeter(plan, plan.isCorrected() ? conditioner : null);
        periodSamples = plan.frame().periodSamples();
    }

    /** For a frame in which both terminals were heard. */
    void gather(SampleBlock preamble, ChannelState estimate) {
        Impairments evidence = estimate.evidence;
        frames++;
        evidence.frames = frames <= FIRST_FRAMES ? 1 : (frames - FIRST_FRAMES) % STRIDE_FRAMES == 0 ? STRIDE_FRAMES : 0;
        if (evidence.frames == 0) {
            return;
        }
        evidence.hasBand = evidence.frequencies.length > 0;
        // The noise hides less of the distortion of the stronger sounding.
        int stronger = ComplexVectors.energy(estimator.terminals[0].sounding.channel)
                        > ComplexVectors.energy(estimator.terminals[1].sounding.channel)
                ? 0
                : 1;
        for (int i = 0; i < 2; i++) {
            ChannelTracker terminal = estimator.terminals[i];
            ChannelEstimator sounding = terminal.sounding;
            double distorted = sounding.examine(preamble, evidence.band[i]);
            evidence.hasBand &= !Double.isNaN(distorted);
            if (i == stronger && !Double.isNaN(distorted)) {
                distortion.add(distorted);
            }
            ComplexVectors.copy(sounding.direction(), evidence.sounded[i]);
            boolean predicted = terminal.predictor.isUseful();
            evidence.uplinkChange[i] =
                    predicted ? estimate.uplinkError[i] : payload.change(i, terminal.uplinkFrames * periodSamples);
            evidence.downlinkChange[i] =
                    predicted ? estimate.downlinkError[i] : payload.change(i, terminal.downlinkFrames * periodSamples);
            // The payload of this frame is still to come, so these are of the frames before.
            evidence.payloadLevel[i] = payload.level[i];
            evidence.interference[i] = payload.interference[i];
        }
        // Settling spoils the shape of a sounding by less than its level, and leaves the payload alone.
        evidence.distortion =
                Math.max(0, distortion.get() - Math.max(0, payload.level[stronger] - UNSETTLED_LEVEL) / 2);
        evidence.latePaths = estimator.terminals[stronger].sounding.outlastsFit;
        calibrator.copyGains(evidence.reciprocity);
        evidence.spreadSamples = evidence.hasBand ? Math.max(spread(evidence, 0), spread(evidence, 1)) : Double.NaN;
        if (estimator.hits() == 0) {
            payload.start(
                    preamble.time(), estimator.terminals[0].sounding, estimator.terminals[1].sounding, estimator.noise);
        }
    }

    /** Call it as each slot starts, so that a slot which was cut short is not continued with the next. */
    void forgetSlot() {
        payload.stop();
    }

    void observe(SampleBlock block) {
        payload.observe(block);
    }

    /** Neighbouring frequencies are the less alike, the wider the paths are spread. */
    private static double spread(Impairments evidence, int terminal) {
        double[][] band = evidence.band[terminal];
        double re = 0;
        double im = 0;
        double power = 0;
        for (int k = 1; k < band.length; k++) {
            re += ComplexVectors.innerRe(band[k - 1], band[k]);
            im += ComplexVectors.innerIm(band[k - 1], band[k]);
            power += (ComplexVectors.energy(band[k - 1]) + ComplexVectors.energy(band[k])) / 2;
        }
        double step = (evidence.frequencies[band.length - 1] - evidence.frequencies[0]) / (band.length - 1);
        return Math.sqrt(Math.max(0, power * power / (re * re + im * im) - 1)) / (2 * Math.PI * step);
    }
}
