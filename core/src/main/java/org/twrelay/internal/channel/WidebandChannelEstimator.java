package org.twrelay.internal.channel;

import java.util.stream.IntStream;
import org.ejml.data.ZMatrixRMaj;
import org.twrelay.RelayOptions;
import org.twrelay.SampleBlock;
import org.twrelay.internal.dsp.ComplexMatrices;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.dsp.FrequencyCorrelation;
import org.twrelay.internal.dsp.PowerIteration;
import org.twrelay.internal.frontend.NoiseCovariance;
import org.twrelay.internal.plan.Band;
import org.twrelay.internal.plan.Plan;

/**
 * The channel at each point of the band, from a least-squares fit of its impulse response to the pilot.
 *
 * <p>The terminal's own timing would show as a slope of the phase, and a filter would spend its taps on undoing that.
 * So the response is moved until its delay, on average over the antennas, is 0.
 */
final class WidebandChannelEstimator implements SoundingEstimator {
    /**
     * How far from the strongest path the others are looked for. A longer filter can make use of later ones, up to
     * where the lags would outnumber half of our pilot's 128 samples.
     */
    private static final int LEAST_LAGS = 8;

    private static final int MOST_EARLY_LAGS = 14;
    private static final int MOST_LATE_LAGS = 40;

    /** Noise in the fit's 16 or more lags comes to three times its mean less than once in ten million. */
    private static final double CHANCE_MARGIN = 3;

    /** An exponential profile has under 1% of its power beyond this many delay spreads. */
    private static final double TAIL_SPREADS = 5;

    /** From the strongest path, which is already close. The direction serves only the diagnostics. */
    private static final int POWER_ITERATIONS = 4;

    /** A channel that half matches the last keeps its timing, unless its mean delay is most of a symbol away. */
    private static final double SAME_CHANNEL = 0.5;

    private static final double MOST_WANDER_SAMPLES = 1.5;

    /** The mean delay is followed over 50 frames, which is about the predictor's memory. */
    private static final double FOLLOWED_SHARE = 0.02;

    private final Band band;
    private final int late;
    private final double leastSnr;
    private final double noiseGain;
    private final PilotCorrelator correlator;
    private final ImpulseResponseFit fit;
    private final CollisionDetector collisions;
    private final ReportEqualiser equaliser;
    private final FrequencyCorrelation neighbours;
    private final PowerIteration iteration;
    private final ChannelEstimate result;
    private final double[][] points;
    private final ZMatrixRMaj covariance;
    private final double[][] previous;

    /** At each point, the inner product of the channel with the last one. */
    private final double[][] turns;

    private double power;
    private double snr;

    WidebandChannelEstimator(Plan plan, int terminal) {
        band = plan.band();
        int taps = plan.get(RelayOptions.TAPS);
        int early = Math.max(LEAST_LAGS, Math.min(MOST_EARLY_LAGS, taps / 4));
        late = Math.max(LEAST_LAGS, Math.min(MOST_LATE_LAGS, taps / 2));
        leastSnr = plan.ratio(RelayOptions.LEAST_SNR_DB);
        correlator = new PilotCorrelator(plan, terminal);
        fit = new ImpulseResponseFit(
                plan, ImpulseResponseFit.Shape.of(plan.frame(), terminal, early, late), band.frequencies());
        noiseGain = IntStream.range(0, band.points())
                .mapToDouble(k -> band.weight(k) * fit.noiseGain(k))
                .sum();
        collisions = new CollisionDetector(plan.antennas() * band.points());
        result = new ChannelEstimate(plan);
        equaliser = new ReportEqualiser(plan, result.report);
        points = new double[band.points()][2 * plan.antennas()];
        covariance = new ZMatrixRMaj(plan.antennas(), plan.antennas());
        previous = new double[band.points()][2 * plan.antennas()];
        turns = new double[band.points()][2];
        neighbours = new FrequencyCorrelation(band.spacing());
        iteration = PowerIteration.of(covariance);
    }

    @Override
    public ChannelEstimate estimate(SampleBlock preamble, NoiseCovariance noise) {
        collisions.nextFrame(result);
        result.report.clear();
        result.collided = false;
        int start = correlator.find(preamble, noise, result.direction);
        result.start = start;
        fit.load(preamble, start, start);
        fit.respond(points);
        ComplexMatrices.covariance(points, band.weights(), covariance);
        snr = noise.whitenedPower(covariance);
        power = ComplexMatrices.trace(covariance);
        double chance = preamble.antennas() * noiseGain;
        if (!(snr - chance >= leastSnr && snr > CHANCE_MARGIN * chance)) {
            return result.heard(false);
        }
        double stray = fit.strayPower(noise.totalPower()) / power;
        result.collided = collisions.isHit(stray);
        if (stray * noiseGain > ChannelEstimate.LARGEST_ERROR || (result.collided && !collisions.isTerminalPresent())) {
            return result.heard(false);
        }
        if (result.report.symbols() > 0) {
            equaliser.read(preamble, start, points, noise);
        }
        centre();
        if (!result.collided) {
            collisions.keep(result.channel);
        }
        result.error =
                result.collided && !collisions.standIn(result.channel) ? fit.residualPower() * noiseGain / power : 0;
        double along = iteration.run(result.direction, POWER_ITERATIONS);
        ComplexVectors.scale(result.direction, Math.sqrt(along));
        result.explainedShare = Math.min(1, along / power);
        return result.heard(true);
    }

    @Override
    public double examine(SampleBlock preamble, NoiseCovariance noise, double[][] across) {
        return result.collided ? Double.NaN : fit.whitenedExcess(noise) / snr;
    }

    /** The mean delay is followed slowly, since its wandering would hide the paths' pattern from a predictor. */
    private void centre() {
        for (int k = 0; k < points.length; k++) {
            turns[k][0] = ComplexVectors.innerRe(previous[k], points[k]);
            turns[k][1] = ComplexVectors.innerIm(previous[k], points[k]);
        }
        double delay = correlate(points).meanDelaySamples();
        result.outlastsFit = TAIL_SPREADS * neighbours.delaySpreadSamples() > late;
        double steady = correlate(turns).meanDelaySamples();
        if (neighbours.magnitude() > SAME_CHANNEL * power * power && Math.abs(steady - delay) < MOST_WANDER_SAMPLES) {
            delay = steady + (delay - steady) * FOLLOWED_SHARE;
        }
        for (int k = 0; k < points.length; k++) {
            ComplexVectors.rotate(points[k], 2 * Math.PI * delay * band.frequency(k));
            ComplexVectors.copy(points[k], previous[k]);
            System.arraycopy(points[k], 0, result.channel, k * points[k].length, points[k].length);
        }
    }

    /** Leaves out the pairs that have a gap in the band between them. */
    private FrequencyCorrelation correlate(double[][] values) {
        neighbours.reset();
        for (int k = 1; k < values.length; k++) {
            if (band.frequency(k) - band.frequency(k - 1) < 1.5 * band.spacing()) {
                neighbours.add(values[k - 1], values[k], band.weight(k));
            }
        }
        return neighbours;
    }
}
