package org.twrelay.internal.precoding;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.twrelay.Frame;
import org.twrelay.RelayOptions;
import org.twrelay.SampleBlock;
import org.twrelay.internal.Air;
import org.twrelay.internal.beamforming.Scene;
import org.twrelay.internal.frame.Waveform;
import org.twrelay.internal.frontend.Alignment;
import org.twrelay.internal.kernel.Samples;

/** What every kind of precoder promises. */
class PrecoderTest {
    private static final int BEACON = Waveform.BEACON_WINDOW_SAMPLES;

    enum Kind {
        MATRIX,
        WITHOUT_DC,
        DESKEWED,
        FILTER;

        Scene scene(Frame frame) {
            return Slots.scene(
                    frame,
                    new RelayOptions()
                            .removeDc(this == WITHOUT_DC)
                            .deskew(this == DESKEWED)
                            .taps(this == FILTER ? 9 : 1));
        }
    }

    private static Precoder loaded(Scene scene, int blockSamples) {
        Precoder precoder = Precoder.of(scene.plan, blockSamples);
        precoder.load(scene.weights, new Alignment(2));
        return precoder;
    }

    private static double[][] beacon(Scene scene) {
        return Slots.signal(Samples.blockOf((float) Math.sqrt(scene.plan.beaconPower()), Waveform.beacon(2)));
    }

    @ParameterizedTest
    @EnumSource
    void eachSlotIsTheWeightsTimesWhatWasReceivedHoweverItIsCut(Kind kind) {
        Scene scene = kind.scene(Air.PILOT);
        for (int blockSamples : new int[] {3, 100, 240, 241, 300, Slots.SAMPLES}) {
            Precoder precoder = loaded(scene, blockSamples);
            Slots.relay(precoder, Slots.noise(1), blockSamples);
            double[][] sent = Slots.relay(precoder, Slots.noise(2), blockSamples);
            assertThat(Slots.error(sent, Slots.filtered(scene, Slots.noise(2)), 0, Slots.SAMPLES))
                    .isLessThan(1e-6);
        }
    }

    @ParameterizedTest
    @EnumSource
    void theBeaconTakesThePlaceOfTheStartOfASlot(Kind kind) {
        Scene scene = kind.scene(Air.REPORTING);
        double[][] sent = Slots.relay(loaded(scene, 400), Slots.noise(1), 400);
        assertThat(Slots.error(sent, beacon(scene), 0, BEACON)).isLessThan(1e-6);
        assertThat(Slots.error(sent, Slots.filtered(scene, Slots.noise(1)), BEACON, Slots.SAMPLES))
                .isLessThan(1e-6);
    }

    @ParameterizedTest
    @EnumSource
    void theBeaconAloneIsWholeAndNeedsNoWeights(Kind kind) {
        Scene scene = kind.scene(Air.REPORTING);
        SampleBlock sent = Precoder.of(scene.plan, 400).beaconAlone(Slots.block(Slots.noise(1), 0, 400)).block;
        assertThat(sent.time()).isEqualTo(Slots.TIME);
        assertThat(sent.length()).isEqualTo(BEACON);
        assertThat(Slots.error(Slots.signal(sent), beacon(scene), 0, BEACON)).isLessThan(1e-6);
    }

    @ParameterizedTest
    @EnumSource
    void aSampleThatIsNotFiniteShowsInTheMeter(Kind kind) {
        double[][] received = Slots.noise(1);
        received[200][1] = Double.NaN;
        Precoder precoder = loaded(kind.scene(Air.PILOT), 400);
        assertThat(precoder.precode(Slots.block(received, 0, 400), true, false).power())
                .isNaN();
    }

    @ParameterizedTest
    @EnumSource(names = {"WITHOUT_DC", "FILTER"})
    void eachReceiversOffsetIsTakenOutUpToTheSlotsEdgesAndNothingIsShiftedUnasked(Kind kind) {
        Scene scene = kind.scene(Air.PILOT);
        double[] dc = {0.1, -0.2, 0.3, 0.05};
        Alignment alignment = new Alignment(2);
        alignment.set(dc, new double[2], new double[] {1.2, -1.2});
        Precoder precoder = Precoder.of(scene.plan, 100);
        precoder.load(scene.weights, alignment);
        double[][] sent = Slots.relay(precoder, Slots.plus(Slots.noise(1), dc), 100);
        assertThat(Slots.error(sent, Slots.filtered(scene, Slots.noise(1)), 0, Slots.SAMPLES))
                .isLessThan(1e-6);
    }
}
