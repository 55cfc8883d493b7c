package org.twrelay.internal.calibration;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.twrelay.RelayOptions;
import org.twrelay.Ripple;
import org.twrelay.SampleBlock;
import org.twrelay.internal.channel.ImpulseResponseFit;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.dsp.Decibels;
import org.twrelay.internal.frame.Waveform;
import org.twrelay.internal.kernel.Samples;
import org.twrelay.internal.plan.Plan;

/**
 * The {@link Ripple}: the same fit as for the whole band, at each of some frequencies, over what that fit gives there.
 */
final class RippleFit {
    /** In cycles a sample: out to the edge of the calibration pilot's band, as finely as the fit's 25 lags resolve. */
    private static final double[] FREQUENCIES =
            IntStream.rangeClosed(-8, 8).mapToDouble(k -> k / 25.0).toArray();

    /** The paths between two antennas, around the strongest: the 6 lags that a path spills over, and a few more. */
    private static final int EARLY_LAGS = 10;

    private static final int LATE_LAGS = 14;

    private final int antennas;
    private final ImpulseResponseFit pilot;
    private final ReciprocityFit[] fits;
    private final double[][] heard;
    private final double noiseGain;

    /** By frequency and antenna, the natural logarithm of the ripple: nepers, then radians. */
    private final double[][] measured;

    private double[] frequencies = FREQUENCIES;
    private double[][] logarithms;
    private boolean known;

    RippleFit(Plan plan) {
        antennas = plan.antennas();
        SampleBlock burst = Samples.blockOf(1, Waveform.burst(Waveform.calibrationSymbols()));
        pilot = new ImpulseResponseFit(
                plan, new ImpulseResponseFit.Shape(burst, 0, burst.length(), EARLY_LAGS, LATE_LAGS), FREQUENCIES);
        fits = Stream.generate(() -> new ReciprocityFit(antennas, null))
                .limit(FREQUENCIES.length)
                .toArray(ReciprocityFit[]::new);
        heard = new double[FREQUENCIES.length][2 * antennas];
        noiseGain =
                pilot.noiseGain(FREQUENCIES.length / 2) * Waveform.SAMPLES_PER_SYMBOL * Waveform.CALIBRATION_SYMBOLS;
        measured = new double[FREQUENCIES.length][2 * antennas];
        logarithms = measured;
        plan.options().find(RelayOptions.RIPPLE).ifPresent(this::load);
    }

    /** Takes one antenna's pilot, whose strongest path starts this many samples after its place. */
    void measure(SampleBlock capture, int place, int lateSamples, int sender, double[] snrs) {
        pilot.load(capture, place + lateSamples);
        pilot.respond(heard);
        for (int k = 0; k < fits.length; k++) {
            ComplexVectors.rotate(heard[k], -2 * Math.PI * FREQUENCIES[k] * lateSamples);
            for (int m = 0; m < antennas; m++) {
                fits[k].setPilot(sender, m, heard[k][2 * m], heard[k][2 * m + 1], 0, snrs[m]);
            }
        }
    }

    /** Call it when the fit for the whole band has succeeded. */
    void solve(ReciprocityFit whole) {
        double variance = 0;
        for (int k = 0; k < fits.length; k++) {
            Arrays.fill(measured[k], 0);
            if (fits[k].solve()) {
                departure(fits[k], whole, FREQUENCIES[k], measured[k]);
            }
            variance += ComplexVectors.energy(measured[k]) / (antennas * fits.length);
        }
        // One frequency has only a part of the pilot's energy. What that noise could explain is not believed.
        double believed =
                Math.max(0, 1 - 2 * noiseGain / (antennas * whole.weakestSnr() * (variance + Double.MIN_NORMAL)));
        for (double[] point : measured) {
            ComplexVectors.scale(point, believed);
        }
        frequencies = FREQUENCIES;
        logarithms = measured;
        known = true;
    }

    /** The logarithm's real part (0) or imaginary part (1), at any frequency. */
    double logarithm(int antenna, int part, double frequency) {
        int above = 0;
        while (above < frequencies.length - 1 && frequencies[above] < frequency) {
            above++;
        }
        int below = Math.max(0, above - 1);
        double share = above == 0
                ? 1
                : Math.min(1, (frequency - frequencies[below]) / (frequencies[above] - frequencies[below]));
        return share * logarithms[above][2 * antenna + part] + (1 - share) * logarithms[below][2 * antenna + part];
    }

    /** Allocates. */
    Optional<Ripple> result() {
        List<List<Ripple.Point>> points = IntStream.range(0, antennas)
                .mapToObj(m -> Stream.of(logarithms)
                        .map(at ->
                                new Ripple.Point(Decibels.of(Math.exp(2 * at[2 * m])), Math.toDegrees(at[2 * m + 1])))
                        .toList())
                .toList();
        return known ? Optional.of(new Ripple(Arrays.stream(frequencies).boxed().toList(), points)) : Optional.empty();
    }

    /** What all antennas have in common cannot be measured, so the mean is taken out. */
    private void departure(ReciprocityFit here, ReciprocityFit whole, double frequency, double[] logarithm) {
        double meanPhase = 0;
        for (int m = 0; m < antennas; m++) {
            double delay = whole.delays[m] - whole.delays[0];
            double phase = here.phase(m) - whole.phase(m) + 2 * Math.PI * frequency * delay;
            logarithm[2 * m] = Math.log(here.gain(m) / whole.gain(m));
            logarithm[2 * m + 1] = phase - 2 * Math.PI * Math.rint(phase / (2 * Math.PI));
            meanPhase += logarithm[2 * m + 1] / antennas;
        }
        for (int m = 0; m < antennas; m++) {
            logarithm[2 * m + 1] -= meanPhase;
        }
    }

    private void load(Ripple ripple) {
        frequencies = ripple.frequencies().stream()
                .mapToDouble(frequency -> frequency)
                .toArray();
        logarithms = new double[frequencies.length][2 * antennas];
        for (int k = 0; k < frequencies.length; k++) {
            for (int m = 0; m < antennas; m++) {
                Ripple.Point point = ripple.antennas().get(m).get(k);
                logarithms[k][2 * m] = Math.log(Decibels.toAmplitude(point.gainDb()));
                logarithms[k][2 * m + 1] = Math.toRadians(point.phaseDegrees());
            }
        }
        known = true;
    }
}
