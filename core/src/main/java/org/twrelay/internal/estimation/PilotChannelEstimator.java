package org.twrelay.internal.estimation;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import org.twrelay.Frame;
import org.twrelay.RelayOptions;
import org.twrelay.SampleBlock;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.frame.Waveform;
import org.twrelay.internal.kernel.Samples;
import org.twrelay.internal.plan.Plan;

/**
 * One terminal's channel as one vector, from its sounding window.
 *
 * <p>The direction comes from correlating with the pilot, or blindly from the window's strongest whitened eigenvector.
 * The length comes from the energy in that direction, which neither a carrier offset nor a fractional delay changes.
 */
final class PilotChannelEstimator extends ChannelEstimator {
    private static final int POWER_ITERATIONS = 12;
    /** How far over the chance level a sounding has to be. */
    private static final double CHANCE_MARGIN = 1.5;
    /** The share of the energy that has to match the pilot, so that some other signal is not taken for a terminal. */
    private static final double LEAST_MATCH = 0.2;

    /** A path that holds this share of the energy leaves too little for any other to be stronger. */
    private static final double SURE_MATCH = 0.6;

    /**
     * A sounding whose match with the pilot has moved by less than this since the last is not looked at more closely.
     */
    private static final double SAME_MATCH = 0.01;

    /** The lags to each side that a fit takes in, by the timing window. */
    private static final int LEAST_REACH = 8;

    private static final int MOST_REACH = 24;

    /** On a channel this flat, only a path's place between two samples lowers the match, and by no more than this. */
    private static final double FLAT_SHARE = 0.99;

    private static final double TIMING_LOSS = 0.3;
    /** Under this SNR, noise makes the explained share too unsteady to show an interferer. */
    private static final double BLIND_GUARD_SNR = 30;

    private final NoiseEstimator noise;

    private final int start;
    private final int length;
    private final int timingWindow;
    /** Whether the window holds all of an early or late sounding, and need not follow it. */
    private final boolean roomy;

    private final int burstSamples;
    private final int onTime;
    private final double pilotEnergy;
    private final double leastSnr;
    private final @Nullable PilotCorrelator search;
    private final SampleCovariance window;
    private final CollisionDetector guard;
    private final @Nullable ImpulseResponseFit fit;
    private final int reach;
    private final double[] combiner;

    private final float[] beam;
    private final float[] reportSymbols;
    private double lastMatch;
    private int burstStart;
    private double totalPower;
    private boolean fitted;

    PilotChannelEstimator(Plan plan, int terminal, NoiseEstimator noise) {
        super(plan);
        Frame frame = plan.frame();
        this.noise = noise;
        leastSnr = plan.ratio(RelayOptions.LEAST_SNR_DB);
        search = frame.hasPilots() ? new PilotCorrelator(plan, terminal, noise) : null;
        roomy = frame.sounding() == Frame.Sounding.PILOT;
        start = frame.soundingWindow(terminal).start();
        length = search == null || roomy ? frame.soundingWindow(terminal).length() : search.pilot.length();
        burstSamples = roomy ? Waveform.SAMPLES_PER_SYMBOL * frame.soundingSymbols() : length;
        pilotEnergy = search == null ? Double.NaN : search.pilot.energy;
        onTime = frame.pilotStart(terminal);
        timingWindow = frame.timingWindow();
        beam = new float[2 * Waveform.burstSamples(report.symbols())];
        reportSymbols = new float[2 * report.symbols()];
        window = new SampleCovariance(plan.kernel(), antennas, length);
        guard = new CollisionDetector(antennas);
        reach = Math.max(LEAST_REACH, Math.min(MOST_REACH, timingWindow));
        fit = search == null
                ? null
                : new ImpulseResponseFit(
                        plan.kernel(),
                        antennas,
                        ImpulseResponseFit.Shape.of(frame, terminal, reach, reach),
                        plan.checkedFrequencies());
        combiner = new double[2 * antennas];
    }

    @Override
    double[] direction() {
        return channel;
    }

    @Override
    boolean estimate(SampleBlock preamble) {
        boolean pilot = search != null;
        report.clear();
        fitted = false;
        error = 0;
        if (search != null && roomy) {
            totalPower = window.load(preamble, start);
            burstStart = search.findAgain(
                    preamble, channel, SURE_MATCH * pilotEnergy * pilotEnergy * totalPower * length / burstSamples);
        } else {
            burstStart = search != null ? search.find(preamble, channel) : loudestStart(preamble);
            totalPower = window.load(preamble, burstStart);
        }
        if (!pilot) {
            findStrongestDirection(preamble, burstStart);
        }
        hit = pilot && isPilotHit(preamble);
        if (hit) {
            return salvage();
        }
        whitenChannel();
        double gain = ComplexVectors.innerRe(channel, combiner);
        double overNoise = window.powerAlong(combiner) / gain;

        double snr = (overNoise - 1) * length / burstSamples;

        boolean matches = !pilot || gain > LEAST_MATCH * snr * pilotEnergy * pilotEnergy;
        if (!(matches && snr >= leastSnr && overNoise > CHANCE_MARGIN * noise.chanceLevel(length))) {
            return false;
        }
        if (report.symbols() > 0) {
            readReport(burstStart - start + Waveform.SAMPLES_PER_SYMBOL * Waveform.PILOT_SYMBOLS);
        }
        ComplexVectors.scale(channel, Math.sqrt(snr / gain));
        double along = (window.powerAlong(channel) - noise.powerAlong(channel)) / ComplexVectors.energy(channel);
        explainedShare = Math.max(0, Math.min(1, along / (totalPower - antennas * noise.meanPower())));
        // Without a pilot, a second direction is the only sign of an interferer, and there is no telling which is
        // which.
        hit = !pilot && snr > BLIND_GUARD_SNR && guard.isHit(1 - explainedShare);
        if (hit) {
            return guard.standIn(channel);
        }
        guard.keep(channel);
        return true;
    }

    @Override
    double examine(SampleBlock preamble, double[][] across) {
        if (fit == null || hit) {
            return Double.NaN;
        }
        fitted(preamble).respond(across);
        return (fit.residualPower() - antennas * noise.meanPower()) / ComplexVectors.energy(channel);
    }

    private ImpulseResponseFit fitted(SampleBlock preamble) {
        ImpulseResponseFit pilotFit = requireNonNull(fit);
        if (!fitted) {
            int room = roomy ? Math.max(0, timingWindow - reach) : timingWindow;
            pilotFit.load(preamble, Math.max(onTime - room, Math.min(onTime + room, burstStart)), burstStart);
            fitted = true;
        }
        return pilotFit;
    }

    /** While {@link #channel} still holds the correlation with the pilot. */
    private boolean isPilotHit(SampleBlock preamble) {
        double noisePower = antennas * noise.meanPower();
        double burstPower = (totalPower - noisePower) * length / burstSamples;
        double match = ComplexVectors.energy(channel) / (pilotEnergy * pilotEnergy * burstPower);
        if (burstPower < noisePower || (Math.abs(match - lastMatch) < SAME_MATCH && guard.knowsWhatIsUsual())) {
            return false;
        }
        double residual = fitted(preamble).residualPower();
        // Noise alone leaves a residual that scatters by about a tenth.
        double stray = residual - 1.5 * noisePower;
        error = 1.5 * residual * pilotEnergy / ComplexVectors.energy(channel);
        // An interferer that hit only the report leaves no residual, but the window holds more than the pilot accounts
        // for.
        double surplus = guard.isSteady() && explainedShare > FLAT_SHARE ? lastMatch / match - 1 - TIMING_LOSS : 0;
        boolean found = guard.isHit(Math.max(stray / Math.max(burstPower - stray, 1e-3 * burstPower), surplus));
        lastMatch = found ? lastMatch : match;
        error = found ? error : 0;
        return found;
    }

    /** The correlation with the pilot averages most of an interferer away, which the window's energy does not. */
    private boolean salvage() {
        if (!(error < LARGEST_ERROR)) {
            return false;
        }
        ComplexVectors.scale(channel, 1 / pilotEnergy);
        error = guard.standIn(channel) ? 0 : error;
        return true;
    }

    /** Slides the window to where it holds the most energy. */
    private int loudestStart(SampleBlock preamble) {
        int first = Math.max(0, start - timingWindow);
        int last = Math.min(preamble.length() - length, start + timingWindow);
        int best = first;
        double gained = 0;
        double most = 0;
        for (int at = first; at < last; at++) {
            gained += Samples.power(preamble, at + length) - Samples.power(preamble, at);
            if (gained > most) {
                most = gained;
                best = at + 1;
            }
        }
        return best;
    }

    /** Power iteration on R·N⁻¹, from the window's loudest sample. */
    private void findStrongestDirection(SampleBlock preamble, int from) {
        int loudest = from;
        double most = 0;
        for (int n = from; n < from + length; n++) {
            double power = Samples.power(preamble, n);
            loudest = power > most ? n : loudest;
            most = Math.max(most, power);
        }
        for (int m = 0; m < antennas; m++) {
            channel[2 * m] = preamble.re(m, loudest);
            channel[2 * m + 1] = preamble.im(m, loudest);
        }
        for (int k = 0; k < POWER_ITERATIONS; k++) {
            whitenChannel();
            window.multiply(combiner, channel);
        }
    }

    private void whitenChannel() {
        System.arraycopy(channel, 0, combiner, 0, channel.length);
        noise.solve(combiner);
    }

    /** The window's beam is still the combiner's, which has the pilot's phase, so it needs only the matched filter. */
    private void readReport(int reportStart) {
        Samples.read(window.beam, 0, reportStart, beam);
        for (int j = 0; j < reportSymbols.length; j++) {
            reportSymbols[j] = Waveform.matched(beam, j / 2 * Waveform.SAMPLES_PER_SYMBOL, j % 2);
        }
        report.decode(reportSymbols);
    }
}
