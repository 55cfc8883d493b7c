package org.twrelay.internal.frontend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.twrelay.Counter;
import org.twrelay.Counters;
import org.twrelay.RadioInfo;
import org.twrelay.RelayOptions;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.Air;
import org.twrelay.internal.kernel.Samples;
import org.twrelay.internal.plan.Plan;

class FrontEndTest {
    private static final double[] DC = {0.02, -0.03, -0.01, 0.04};
    private static final double[] CHANNEL = {0.1, 0, 0, -0.1};

    private final RelayOptions options = new RelayOptions();
    private final Counters counters = new Counters();

    private Plan plan(RadioInfo.Timing timing) {
        return Plan.of(new RadioInfo(2, 1e6, SampleFormat.CF32, timing), Air.PILOT, options);
    }

    private static float[] row(@Nullable SampleBlock block, int antenna, int samples) {
        float[] row = new float[2 * samples];
        Samples.read(Objects.requireNonNull(block), antenna, 0, row);
        return row;
    }

    @ParameterizedTest
    @EnumSource(names = {"LIVE", "RECORDED"})
    void withNothingToCorrectThePreambleIsTheStartOfTheSlot(RadioInfo.Timing timing) {
        Plan plan = plan(timing);
        SampleBlock slot = new Air(plan).offset(DC).heard(3);
        SampleBlock preamble = Objects.requireNonNull(new FrontEnd(plan, counters).preambleOf(slot));
        assertThat(preamble.time()).isEqualTo(slot.time());
        assertThat(preamble.length()).isEqualTo(plan.preambleSamples());
        assertThat(row(preamble, 1, preamble.length())).isEqualTo(row(slot, 1, preamble.length()));
        assertThat(counters.get(Counter.SLOTS_CLIPPED)).isZero();
    }

    @ParameterizedTest
    @EnumSource(names = {"LIVE", "RECORDED"})
    void aSampleThatIsNotFiniteSpoilsThePreambleButNotFromThePayload(RadioInfo.Timing timing) {
        Plan plan = plan(timing);
        FrontEnd frontEnd = new FrontEnd(plan, counters);
        SampleBlock slot = new Air(plan).heard(0);
        slot.set(1, plan.preambleSamples(), Float.POSITIVE_INFINITY, 0);
        assertThat(frontEnd.preambleOf(slot)).isNotNull();
        slot.set(1, plan.preambleSamples() - 1, Float.NaN, 0);
        assertThat(frontEnd.preambleOf(slot)).isNull();
        assertThat(counters.get(Counter.SLOTS_CLIPPED)).isZero();
    }

    @ParameterizedTest
    @CsvSource({"LIVE, 200, 0.99, 1", "LIVE, 200, 0.97, 0", "LIVE, 700, -0.99, 1", "RECORDED, 200, 5, 0"})
    void onTheAirASampleNearFullScaleIsCountedAndNotCutOff(RadioInfo.Timing timing, int at, float value, int clipped) {
        Plan plan = plan(timing);
        SampleBlock slot = new Air(plan).heard(0);
        slot.set(1, at, 0, value);
        assertThat(row(new FrontEnd(plan, counters).preambleOf(slot), 1, 464)).isEqualTo(row(slot, 1, 464));
        assertThat(counters.get(Counter.SLOTS_CLIPPED)).isEqualTo(clipped);
    }

    @ParameterizedTest
    @CsvSource({"true, true", "true, false", "false, true"})
    void skewAndOffsetAreTakenOutAsAskedAndPassedOn(boolean deskew, boolean removeDc) {
        Plan plan = Air.plan(2, Air.PILOT, options.deskew(deskew).removeDc(removeDc));
        Air air = new Air(plan).offset(DC);
        Air expected = new Air(plan).noise(0).offset(removeDc ? new double[4] : DC);
        for (int m = 0; m < 2; m++) {
            air.pilot(0, 3 * m - 1.5, Air.only(m, CHANNEL));
            expected.pilot(0, deskew ? 0 : 3 * m - 1.5, Air.only(m, CHANNEL));
        }
        FrontEnd frontEnd = new FrontEnd(plan, counters);

        SampleBlock preamble = Objects.requireNonNull(frontEnd.preambleOf(air.heard(0)));

        assertThat(preamble.length()).isEqualTo(Air.PILOT.soundingWindow(1).end());
        for (int m = 0; m < 2; m++) {
            // Without its offset taken out, the slot starts with a step, at which the filter rings.
            assertThat(Arrays.copyOfRange(row(preamble, m, 464), 40, 2 * 464))
                    .containsExactly(Arrays.copyOfRange(row(expected.heard(0), m, 464), 40, 2 * 464), within(0.004f));
        }
        Alignment alignment = new Alignment(2);
        frontEnd.describe(new double[] {0, 2}, alignment);
        assertThat(alignment.dc()).containsExactly(removeDc ? DC : new double[4], within(3e-4));
        assertThat(frontEnd.skewSamples(1)).isCloseTo(deskew ? 1.5 : 0, within(0.02));
        assertThat(alignment.transmitSkews()[1]).isEqualTo(frontEnd.skewSamples(1) + 2);
    }

    @Test
    void aPreambleThatIsTheWholeSlotLosesNothingToTheFiltersReach() {
        Plan plan = Air.plan(2, Air.PILOT.withSlot(470, 0), options.removeDc(true));
        SampleBlock preamble = new FrontEnd(plan, counters).preambleOf(new Air(plan).heard(0));
        assertThat(Objects.requireNonNull(preamble).length()).isEqualTo(470);
    }
}
