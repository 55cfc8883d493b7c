package org.twrelay.internal.channel;

import org.ejml.data.ZMatrixRMaj;
import org.twrelay.Frame;
import org.twrelay.SampleBlock;
import org.twrelay.internal.dsp.PowerIteration;
import org.twrelay.internal.frontend.NoiseCovariance;
import org.twrelay.internal.kernel.Samples;
import org.twrelay.internal.plan.Plan;

/** A flat channel from a sounding of any waveform: the dominant eigenvector of R·N⁻¹, by power iteration. */
final class BlindChannelEstimator implements SoundingEstimator {
    /** At the least SNR of 0 dB each product halves what lies off the channel, so these leave -72 dB of it. */
    private static final int POWER_ITERATIONS = 12;

    /** 15 dB. Under it, noise makes the explained share too unsteady to show an interferer. */
    private static final double LEAST_GUARDED_SNR = 30;

    private final Frame.Window window;
    private final int timingWindow;
    private final EnergyDetector detector;
    private final CollisionDetector collisions;
    private final PowerIteration iteration;
    private final ChannelEstimate result;
    private NoiseCovariance whitening;

    BlindChannelEstimator(Plan plan, int terminal) {
        window = plan.frame().soundingWindow(terminal);
        timingWindow = plan.frame().timingWindow();
        detector = new EnergyDetector(plan, window.length(), window.length());
        collisions = new CollisionDetector(plan.antennas());
        result = new ChannelEstimate(plan);
        whitening = new NoiseCovariance(plan.antennas());
        iteration = new PowerIteration(plan.antennas(), this::multiply);
    }

    @Override
    public ChannelEstimate estimate(SampleBlock preamble, NoiseCovariance noise) {
        collisions.nextFrame(result);
        int start = loudestStart(preamble);
        result.start = start;
        detector.load(preamble, start);
        Samples.column(preamble, loudestSample(preamble, start), result.channel);
        whitening = noise;
        iteration.run(result.channel, POWER_ITERATIONS);
        result.collided = false;
        if (!detector.detects(result.channel, noise)) {
            return result.heard(false);
        }
        result.explainedShare = detector.scale(result.channel, noise);
        // A second direction is the only sign of an interferer, and there is no telling which is which.
        result.collided = detector.snr > LEAST_GUARDED_SNR && collisions.isHit(1 - result.explainedShare);
        if (result.collided) {
            return result.heard(collisions.standIn(result.channel));
        }
        collisions.keep(result.channel);
        return result.heard(true);
    }

    private void multiply(ZMatrixRMaj x, ZMatrixRMaj product) {
        whitening.solve(x.data);
        detector.window.multiply(x.data, product.data);
    }

    /** Slides the window to where it holds the most energy. */
    private int loudestStart(SampleBlock preamble) {
        int first = Math.max(0, window.start() - timingWindow);
        int last = Math.min(preamble.length() - window.length(), window.start() + timingWindow);
        int best = first;
        double gained = 0;
        double most = 0;
        for (int at = first; at < last; at++) {
            gained += Samples.power(preamble, at + window.length()) - Samples.power(preamble, at);
            if (gained > most) {
                most = gained;
                best = at + 1;
            }
        }
        return best;
    }

    private int loudestSample(SampleBlock preamble, int from) {
        int loudest = from;
        double most = 0;
        for (int n = from; n < from + window.length(); n++) {
            double power = Samples.power(preamble, n);
            loudest = power > most ? n : loudest;
            most = Math.max(most, power);
        }
        return loudest;
    }
}
