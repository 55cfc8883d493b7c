package org.twrelay.internal.channel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.Frame;
import org.twrelay.RelayOptions;
import org.twrelay.internal.Air;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.plan.Plan;

class ImpulseResponseFitTest {
    private static final double[] FREQUENCIES = {-0.2, 0, 0.13};
    private static final double[][] PATHS = {Air.channel(2, 1, 40), Air.channel(2, 2, 34), Air.channel(2, 3, 34)};
    private static final double[] DELAYS = {0, -5.5, 7.25};

    private Plan plan = Air.plan(2, Air.PILOT, new RelayOptions());
    private ImpulseResponseFit fit = fit();
    private final double[][] found = new double[3][4];

    private ImpulseResponseFit fit() {
        return new ImpulseResponseFit(plan, ImpulseResponseFit.Shape.of(plan.frame(), 1, 8, 8), FREQUENCIES);
    }

    private Air paths() {
        Air air = new Air(plan);
        for (int p = 0; p < PATHS.length; p++) {
            if (plan.frame().hasBeacon()) {
                air.sounding(1, Soundings.report(20, 10, 1), DELAYS[p], PATHS[p]);
            } else {
                air.pilot(1, DELAYS[p], PATHS[p]);
            }
        }
        return air;
    }

    private double residualOf(Air air, long frame) {
        fit.load(air.heard(frame), plan.frame().pilotStart(1), plan.frame().pilotStart(1));
        return fit.residualPower() / (2 * Air.NOISE);
    }

    static Stream<Frame> frames() {
        return Stream.of(Air.PILOT, Air.REPORTING, Air.KNOWN);
    }

    @ParameterizedTest
    @MethodSource("frames")
    void pathsBetweenSamplesGiveTheirResponseAndLeaveOnlyTheNoise(Frame frame) {
        plan = Air.plan(2, frame, new RelayOptions());
        fit = fit();
        fit.load(paths().heard(0), frame.pilotStart(1));
        fit.respond(found);
        for (int k = 0; k < 3; k++) {
            assertThat(found[k]).containsExactly(Soundings.response(FREQUENCIES[k], PATHS, DELAYS), within(0.002));
        }
        assertThat(fit.residualPower()).isCloseTo(2 * Air.NOISE, withinPercentage(25));
        assertThat(fit.strayPower(2 * Air.NOISE)).isNegative();
    }

    @Test
    void whatIsSentRightBeforeAndAfterAKnownPilotStaysOutOfTheFit() {
        plan = Air.plan(2, Air.KNOWN, new RelayOptions());
        fit = fit();
        Frame.Window window = Air.KNOWN.soundingWindow(1);
        Air air = new Air(plan)
                .pilot(1, 8, PATHS[0])
                .pilot(1, -8, PATHS[1])
                .source(new Frame.Window(0, window.start() + 8), PATHS[0])
                .source(new Frame.Window(window.end() - 8, 1024), PATHS[1]);
        fit.load(air.heard(0), window.start());
        assertThat(fit.residualPower()).isCloseTo(2 * Air.NOISE, withinPercentage(15));
    }

    @Test
    void aShortKnownPilotKeepsMostOfItsSamplesForFewLags() {
        Frame frame = Air.BLIND.withPilots(Arrays.copyOf(Air.KNOWN.pilotSamples(0), 2 * 80), Air.KNOWN.pilotSamples(1));
        ImpulseResponseFit.Shape shape = ImpulseResponseFit.Shape.of(frame, 0, 14, 40);
        assertThat(shape.early() + shape.late()).isBetween(80 / 6, 80 / 3);
        assertThat(shape.rows()).isBetween(80 * 3 / 4, 80);
    }

    @Test
    void theNoiseGainIsTheErrorThatNoiseGivesAndTheResidualIsUnbiased() {
        Air air = new Air(plan);
        double error = 0;
        double residual = 0;
        for (int k = 0; k < 100; k++) {
            fit.load(air.heard(k), Air.PILOT.pilotStart(1));
            fit.respond(found);
            error += ComplexVectors.energy(found[2]) / 200;
            residual += fit.residualPower() / 200;
        }
        assertThat(error).isCloseTo(fit.noiseGain(2) * Air.NOISE, withinPercentage(20));
        assertThat(residual).isCloseTo(Air.NOISE, withinPercentage(2));
    }

    @Test
    void anInterfererIsWhatIsLeftBeyondTheNoise() {
        residualOf(paths().source(new Frame.Window(0, 1024), Air.channel(2, 4, 20)), 0);
        assertThat(fit.strayPower(2 * Air.NOISE)).isCloseTo(100 * Air.NOISE, withinPercentage(25));
    }

    @ParameterizedTest
    @ValueSource(doubles = {-0.08, -0.003, 0.0005, 0.02})
    void aCarrierOffsetIsTakenOutAboutTheMiddleOfThePilot(double radiansASample) {
        ImpulseResponseFit.Shape shape = ImpulseResponseFit.Shape.of(Air.PILOT, 1, 8, 8);
        Air air = paths().turn(radiansASample, Air.PILOT.pilotStart(1) + (shape.firstRow() + shape.endRow()) / 2.0);
        assertThat(residualOf(air, 0)).isCloseTo(1, within(0.3));
        fit.respond(found);
        assertThat(found[1]).containsExactly(Soundings.response(0, PATHS, DELAYS), within(0.002));
    }

    @Test
    void anOffsetThatJumpsIsFollowedAtOnceAndSoIsOneThatAnInterfererHid() {
        residualOf(paths(), 0);
        assertThat(residualOf(paths().turn(0.008, 0), 1)).isCloseTo(1, within(0.3));
        residualOf(paths().turn(0.008, 0).source(new Frame.Window(0, 1024), Air.channel(2, 4, 60)), 2);
        assertThat(residualOf(paths().turn(0.008, 0), 3)).isCloseTo(1, within(0.3));
    }

    /** The noise is the same in each sounding, so that only the offset moves the residual. */
    @Test
    void aDriftTooSmallToShowIsTakenOutWithinSeventeenSoundings() {
        double clean = residualOf(paths().turn(0.01, 0), 0);
        Air drifted = paths().turn(0.01009, 0);
        assertThat(residualOf(drifted, 0) / clean).isBetween(1.03, 1.25);
        IntStream.range(0, 15).forEach(k -> residualOf(drifted, 0));
        assertThat(residualOf(drifted, 0) / clean).isCloseTo(1, within(0.02));
    }
}
