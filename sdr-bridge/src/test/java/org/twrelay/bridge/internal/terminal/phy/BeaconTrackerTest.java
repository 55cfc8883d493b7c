package org.twrelay.bridge.internal.terminal.phy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.twrelay.bridge.internal.TestSignals.delayed;
import static org.twrelay.bridge.internal.TestSignals.mix;
import static org.twrelay.bridge.internal.TestSignals.noise;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.internal.dsp.Decibels;
import org.twrelay.internal.frame.Waveform;

class BeaconTrackerTest {
    private static final int PERIOD = 700;

    private final SplittableRandom random = new SplittableRandom(1);
    private final BeaconTracker tracker = new BeaconTracker(PERIOD);

    /** Four antennas with phases of their own, each with a second path. */
    private float[] heard(double position, double offset, double noiseDb, double secondPath) {
        int count = PERIOD + BeaconTracker.BURST_SAMPLES;
        float[] clean = new float[2 * count];
        for (float[] row : Waveform.beacon(4)) {
            mix(clean, row, (int) position - Waveform.BEACON_START, 1, random.nextDouble(7), 0);
            mix(clean, row, (int) position - Waveform.BEACON_START + 4, secondPath, random.nextDouble(7), 0);
        }
        return mix(noise(count, Decibels.toPower(noiseDb), random), delayed(clean, position % 1), 0, 1, 0, offset);
    }

    @ParameterizedTest
    @CsvSource({"0, 0", "333, 0.32", "699, -0.32", "51, 0.1"})
    void itFindsTheBeaconAndItsCarrier(int position, double offset) {
        assertThat(tracker.acquire(heard(position, offset, -10, 0), 12_345)).isEqualTo(position);
        assertThat(tracker.offset).isCloseTo(offset, within(0.006));
        assertThat(tracker.acquire(noise(1000, 1, random), 12_345)).isEqualTo(-1);
    }

    @Test
    void searchesAddUpToFindABeaconUnderTheNoise() {
        int searches = 0;
        while (searches < 30 && tracker.acquire(heard(400 - searches, 0.1, 6, 0), searches * (PERIOD + 1L)) < 0) {
            searches++;
        }
        assertThat(searches).isBetween(1, 12);
    }

    @Test
    void noiseIsNoBeacon() {
        for (int search = 0; search < 20; search++) {
            assertThat(tracker.acquire(noise(1000, 1, random), 0)).isEqualTo(-1);
            assertThat(tracker.track(noise(1000, 1, random))).isNaN();
        }
    }

    @ParameterizedTest
    @CsvSource({"-3, -20, 0.1", "-0.3, -20, 0.1", "1.7, -20, 0.1", "3, -20, 0.1", "1, 4, 0.4"})
    void itMeasuresTheTimingBetweenSamples(double late, double noiseDb, double tolerance) {
        tracker.offset = 0.2;
        assertThat(tracker.track(heard(BeaconTracker.DRIFT_SAMPLES + late, 0.2, noiseDb, 0)))
                .isCloseTo(late, within(tolerance));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.7})
    void oneBeaconCorrectsTheCarrierThroughMultipathAndLaterOnesAreAveraged(double secondPath) {
        tracker.track(heard(4, 0.003, -40, secondPath));
        assertThat(tracker.offset).isCloseTo(0.003, within(2e-4));
        IntStream.range(0, 30).forEach(beacon -> tracker.track(heard(4, 0.003, -20, secondPath)));
        assertThat(tracker.offset).isCloseTo(0.003, within(2e-4));
        double before = tracker.offset;
        tracker.track(heard(4, before + 0.0032, -40, secondPath));
        assertThat(tracker.offset - before).isCloseTo(0.0032 / 16, withinPercentage(10));
    }
}
