package org.twrelay.internal.channel;

import org.twrelay.Frame;
import org.twrelay.SampleBlock;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.frame.Waveform;
import org.twrelay.internal.frontend.NoiseCovariance;
import org.twrelay.internal.kernel.ArrayKernel;
import org.twrelay.internal.kernel.Samples;
import org.twrelay.internal.plan.Plan;

/** A flat channel by correlation with a known pilot, which gives its direction. Its length comes from the energy. */
final class PilotChannelEstimator implements SoundingEstimator {
    /** The share of the energy that has to match the pilot. Another signal matches about 0.1 at its best lag. */
    private static final double LEAST_MATCH = 0.2;

    /** A path that holds over half of the energy leaves too little for any other to be stronger. */
    private static final double SURE_MATCH = 0.6;

    /** A match that has moved by less than this since the last hides nothing that would count as a collision. */
    private static final double SAME_MATCH = 0.01;

    /** The lags to each side that a fit takes in: the timing window, but no more than our pilot's 128 samples bear. */
    private static final int LEAST_REACH = 8;

    private static final int MOST_REACH = 24;

    /** On a channel this flat, only a path's place between two samples lowers the match: by a fifth for our pulse. */
    private static final double FLAT_SHARE = 0.99;

    private static final double TIMING_LOSS = 0.3;

    private final int start;
    private final int onTime;
    private final int reach;
    private final int timingWindow;

    /** Whether the window holds all of an early or late sounding, and need not follow it. */
    private final boolean roomy;

    private final double pilotEnergy;
    private final double sureEnergy;
    private final PilotCorrelator correlator;
    private final EnergyDetector detector;
    private final CollisionDetector collisions;
    private final ImpulseResponseFit fit;
    private final ChannelEstimate result;
    private final ArrayKernel arrays;
    private final float[] pulse = Waveform.burst(new float[] {1, 0});
    private final float[] reportBurst;
    private final float[] matched;
    private final float[] reportSymbols;
    private double lastMatch;
    private int burstStart;
    private boolean fitted;

    PilotChannelEstimator(Plan plan, int terminal) {
        Frame frame = plan.frame();
        start = frame.soundingWindow(terminal).start();
        onTime = frame.pilotStart(terminal);
        timingWindow = frame.timingWindow();
        reach = Math.max(LEAST_REACH, Math.min(MOST_REACH, timingWindow));
        roomy = frame.sounding() == Frame.Sounding.PILOT;
        correlator = new PilotCorrelator(plan, terminal);
        pilotEnergy = correlator.pilot.energy;
        int length = roomy ? frame.soundingWindow(terminal).length() : correlator.pilot.length();
        int burstSamples = roomy ? Waveform.SAMPLES_PER_SYMBOL * frame.soundingSymbols() : length;
        sureEnergy = SURE_MATCH * pilotEnergy * pilotEnergy * length / burstSamples;
        detector = new EnergyDetector(plan, length, burstSamples);
        collisions = new CollisionDetector(plan.antennas());
        fit = new ImpulseResponseFit(
                plan, ImpulseResponseFit.Shape.of(frame, terminal, reach, reach), plan.checkedFrequencies());
        result = new ChannelEstimate(plan);
        arrays = plan.kernel().arrays();
        int symbols = result.report.symbols();
        reportBurst = new float[2 * Waveform.burstSamples(symbols)];
        matched = new float[2 * Waveform.SAMPLES_PER_SYMBOL * symbols];
        reportSymbols = new float[2 * symbols];
    }

    @Override
    public ChannelEstimate estimate(SampleBlock preamble, NoiseCovariance noise) {
        collisions.nextFrame(result);
        result.report.clear();
        result.error = 0;
        fitted = false;
        if (roomy) {
            detector.load(preamble, start);
            burstStart = correlator.findAgain(preamble, noise, result.channel, sureEnergy * detector.totalPower);
        } else {
            burstStart = correlator.find(preamble, noise, result.channel);
            detector.load(preamble, burstStart);
        }
        result.start = burstStart;
        result.collided = hasCollided(preamble, noise);
        if (result.collided) {
            return result.heard(salvage(noise));
        }
        if (!detector.detects(result.channel, noise)
                || !(detector.gain > LEAST_MATCH * detector.snr * pilotEnergy * pilotEnergy)) {
            return result.heard(false);
        }
        readReport();
        result.explainedShare = detector.scale(result.channel, noise);
        collisions.keep(result.channel);
        return result.heard(true);
    }

    @Override
    public double examine(SampleBlock preamble, NoiseCovariance noise, double[][] across) {
        if (result.collided) {
            return Double.NaN;
        }
        fitted(preamble).respond(across);
        return fit.whitenedExcess(noise) / detector.snr;
    }

    private ImpulseResponseFit fitted(SampleBlock preamble) {
        if (!fitted) {
            int slack = roomy ? Math.max(0, timingWindow - reach) : timingWindow;
            fit.load(preamble, Math.max(onTime - slack, Math.min(onTime + slack, burstStart)), burstStart);
            fitted = true;
        }
        return fit;
    }

    /** While the result's channel still holds the correlation with the pilot. */
    private boolean hasCollided(SampleBlock preamble, NoiseCovariance noise) {
        double burstPower = detector.burstPower(noise);
        double match = result.energy() / (pilotEnergy * pilotEnergy * burstPower);
        if (burstPower < noise.totalPower()
                || (Math.abs(match - lastMatch) < SAME_MATCH && collisions.knowsWhatIsUsual())) {
            return false;
        }
        double stray = fitted(preamble).strayPower(noise.totalPower());
        // One that hit only the report leaves no residual, but the window holds more than the pilot accounts for.
        double surplus =
                collisions.isSteady() && result.explainedShare > FLAT_SHARE ? lastMatch / match - 1 - TIMING_LOSS : 0;
        if (!collisions.isHit(Math.max(stray / Math.max(burstPower - stray, 1e-3 * burstPower), surplus))) {
            lastMatch = match;
            return false;
        }
        // An interferer that fills only the pilot's own band of 0.675 is half as dense again as white noise.
        result.error = 1.5 * fit.residualPower() * pilotEnergy / result.energy();
        return true;
    }

    /** The correlation with the pilot averages most of an interferer away, which the window's energy does not. */
    private boolean salvage(NoiseCovariance noise) {
        if (!collisions.isTerminalPresent() || !(result.error < ChannelEstimate.LARGEST_ERROR)) {
            return false;
        }
        // The report has its own check, and a beam that nulls the known bursts mostly gets it through.
        detector.detects(result.channel, noise.withBursts());
        readReport();
        ComplexVectors.scale(result.channel, 1 / pilotEnergy);
        result.error = collisions.standIn(result.channel) ? 0 : result.error;
        return true;
    }

    /** The detector's beam has the pilot's phase, so it needs only the matched filter. */
    private void readReport() {
        if (reportSymbols.length == 0) {
            return;
        }
        int first = burstStart - start + Waveform.SAMPLES_PER_SYMBOL * Waveform.PILOT_SYMBOLS;
        Samples.read(detector.window.beam, 0, first, reportBurst);
        int last = 2 * Waveform.PULSE_HALF_SAMPLES;
        arrays.convolve(
                reportBurst, reportBurst.length / 2, last, pulse, last + 1, false, 0, matched.length / 2, matched);
        for (int j = 0; j < reportSymbols.length; j += 2) {
            reportSymbols[j] = matched[Waveform.SAMPLES_PER_SYMBOL * j];
            reportSymbols[j + 1] = matched[Waveform.SAMPLES_PER_SYMBOL * j + 1];
        }
        result.report.decode(reportSymbols);
    }
}
