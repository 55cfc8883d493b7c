package org.twrelay.internal.estimation;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.twrelay.RelayOptions;
import org.twrelay.SampleBlock;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.plan.Plan;

/**
 * One terminal's channel at each point of the band, from a fit of its impulse response to the pilot.
 *
 * <p>The terminal's own timing would show as a slope of the phase, and a filter would spend its taps on undoing that.
 * So the response is moved until its delay, on average over the antennas, is 0.
 */
final class WidebandChannelEstimator extends ChannelEstimator {
    /** How far from the strongest path the others are looked for. A longer filter can make use of later ones. */
    private static final int LEAST_LAGS = 8;

    private static final int MOST_EARLY_LAGS = 14;
    private static final int MOST_LATE_LAGS = 40;

    /** How far over what noise alone would give a sounding has to be. */
    private static final double CHANCE_MARGIN = 3;

    /** A room's last paths that matter come about this many delay spreads after its strongest. */
    private static final double TAIL_SPREADS = 5;

    private static final int POWER_ITERATIONS = 4;

    /** A channel that matches the last this well keeps its timing, within so many samples of its mean delay. */
    private static final double SAME_CHANNEL = 0.5;

    private static final double MOST_WANDER_SAMPLES = 1.5;
    private static final double FOLLOWED_SHARE = 0.02;

    private final NoiseEstimator noise;
    private final PilotCorrelator search;
    private final ImpulseResponseFit fit;
    private final CollisionDetector guard;
    private final ReportEqualiser equaliser;
    private final int late;
    private final double leastSnr;
    private final double noiseGain;
    private final double[][] points;
    private final double[][] whitened;
    private final double[][] previous;
    private final double[] turn = new double[2];
    private final double[] direction;
    private final double[] product;
    private double power;
    private double residual;

    WidebandChannelEstimator(Plan plan, int terminal, NoiseEstimator noise) {
        super(plan);
        this.noise = noise;
        int taps = plan.get(RelayOptions.TAPS);
        int early = Math.max(LEAST_LAGS, Math.min(MOST_EARLY_LAGS, taps / 4));
        late = Math.max(LEAST_LAGS, Math.min(MOST_LATE_LAGS, taps / 2));
        search = new PilotCorrelator(plan, terminal, noise);
        fit = new ImpulseResponseFit(
                plan.kernel(),
                antennas,
                ImpulseResponseFit.Shape.of(plan.frame(), terminal, early, late),
                band.frequencies());
        guard = new CollisionDetector(antennas * band.points());
        equaliser = new ReportEqualiser(plan, report);
        leastSnr = plan.ratio(RelayOptions.LEAST_SNR_DB);
        noiseGain = IntStream.range(0, band.points())
                .mapToDouble(k -> band.weight(k) * fit.noiseGain(k))
                .sum();
        points = new double[band.points()][2 * antennas];
        whitened = new double[band.points()][2 * antennas];
        previous = new double[band.points()][2 * antennas];
        direction = new double[2 * antennas];
        product = new double[2 * antennas];
    }

    @Override
    boolean estimate(SampleBlock preamble) {
        report.clear();
        hit = false;
        int start = search.find(preamble, direction);
        fit.load(preamble, start, start);
        fit.respond(points);
        double snr = 0;
        power = 0;
        for (int k = 0; k < points.length; k++) {
            ComplexVectors.copy(points[k], whitened[k]);
            noise.solve(whitened[k]);
            snr += band.weight(k) * ComplexVectors.innerRe(points[k], whitened[k]);
            power += band.weight(k) * ComplexVectors.energy(points[k]);
        }
        double chance = antennas * noiseGain;
        if (!(snr - chance >= leastSnr && snr > CHANCE_MARGIN * chance)) {
            return false;
        }

        residual = fit.residualPower();
        // Noise alone leaves a residual that scatters by about a tenth.
        double stray = (residual - 1.5 * antennas * noise.meanPower()) / power;
        hit = guard.isHit(stray);
        error = hit ? residual * noiseGain / power : 0;
        if (stray * noiseGain > LARGEST_ERROR) {
            return false;
        }
        if (!hit && report.symbols() > 0) {
            equaliser.read(preamble, start, points, whitened);
        }
        centre();
        if (!hit) {
            guard.keep(channel);
        } else if (guard.standIn(channel)) {
            error = 0;
        }
        findDirection();
        return true;
    }

    @Override
    double[] direction() {
        return direction;
    }

    @Override
    double examine(SampleBlock preamble, double[][] across) {
        return hit ? Double.NaN : (residual - antennas * noise.meanPower()) / power;
    }

    /**
     * The mean delay wanders as the paths fade, which would hide their pattern from a predictor; so it is followed
     * slowly.
     */
    private void centre() {
        double re = 0;
        double im = 0;
        double paired = 0;
        double sinceRe = 0;
        double sinceIm = 0;
        for (int k = 0; k < points.length; k++) {
            double turnRe = ComplexVectors.innerRe(previous[k], points[k]);
            double turnIm = ComplexVectors.innerIm(previous[k], points[k]);
            if (k > 0 && band.frequency(k) - band.frequency(k - 1) < 1.5 * band.spacing()) {
                re += band.weight(k) * ComplexVectors.innerRe(points[k - 1], points[k]);
                im += band.weight(k) * ComplexVectors.innerIm(points[k - 1], points[k]);
                paired +=
                        band.weight(k) * (ComplexVectors.energy(points[k - 1]) + ComplexVectors.energy(points[k])) / 2;
                sinceRe += band.weight(k) * (turnRe * turn[0] + turnIm * turn[1]);
                sinceIm += band.weight(k) * (turnIm * turn[0] - turnRe * turn[1]);
            }
            turn[0] = turnRe;
            turn[1] = turnIm;
        }
        double slope = Math.atan2(im, re) / band.spacing();
        double spreadSamples =
                Math.sqrt(Math.max(0, paired * paired / (re * re + im * im) - 1)) / (2 * Math.PI * band.spacing());
        outlastsFit = TAIL_SPREADS * spreadSamples > late;
        double steady = Math.atan2(sinceIm, sinceRe) / band.spacing();
        if (Math.hypot(sinceRe, sinceIm) > SAME_CHANNEL * power * power
                && Math.abs(steady - slope) < 2 * Math.PI * MOST_WANDER_SAMPLES) {
            slope = steady + (slope - steady) * FOLLOWED_SHARE;
        }
        for (int k = 0; k < points.length; k++) {
            double phase = -slope * band.frequency(k);
            ComplexVectors.scale(points[k], Math.cos(phase), Math.sin(phase));
            ComplexVectors.copy(points[k], previous[k]);
            System.arraycopy(points[k], 0, channel, k * direction.length, direction.length);
        }
    }

    /** Power iteration, from the strongest path. */
    private void findDirection() {
        double along = 0;
        for (int round = 0; round < POWER_ITERATIONS; round++) {
            Arrays.fill(product, 0);
            for (int k = 0; k < points.length; k++) {
                double re = band.weight(k) * ComplexVectors.innerRe(points[k], direction);
                ComplexVectors.addScaled(
                        points[k], re, band.weight(k) * ComplexVectors.innerIm(points[k], direction), product);
            }
            along = ComplexVectors.innerRe(direction, product) / ComplexVectors.energy(direction);
            ComplexVectors.copy(product, direction);
            ComplexVectors.scale(direction, Math.sqrt(along / ComplexVectors.energy(direction)));
        }
        explainedShare = Math.min(1, along / power);
    }
}
