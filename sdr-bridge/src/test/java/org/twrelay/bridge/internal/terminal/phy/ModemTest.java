package org.twrelay.bridge.internal.terminal.phy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.twrelay.bridge.internal.TestSignals.mix;
import static org.twrelay.bridge.internal.TestSignals.noise;
import static org.twrelay.bridge.internal.TestSignals.power;
import static org.twrelay.bridge.internal.TestSignals.tone;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.Frame;
import org.twrelay.Radio;
import org.twrelay.bridge.Coding;
import org.twrelay.bridge.Modulation;
import org.twrelay.internal.dsp.Decibels;
import org.twrelay.internal.frame.LinkReport;
import org.twrelay.internal.frame.Waveform;

/** The test plays the relay, and reads the modem's slots as docs/frame.md describes them. */
class ModemTest {
    private static final Frame FRAME = Frame.pilot(2048, 128, 8, true, 2);
    private static final int PERIOD = FRAME.periodSamples();
    private static final double NOISE = 1e-4;

    private final SplittableRandom random = new SplittableRandom(1);
    private final LinkReport report = new LinkReport(true, 2);
    private final float[] sent = new float[2 * FRAME.slotSamples()];
    private Modem modem = new Modem(FRAME, 0, Modulation.QPSK, Coding.NONE, 10, 0, null);
    private double beacon = 0.1;
    private double offset;
    /** What the neighbours or a faulty radio do to the samples of a frame. */
    private Consumer<float[]> spoil = heard -> {};

    private int notFinite;
    private int blockSamples = 2 * PERIOD;
    /** When the next frame starts on the modem's clock. */
    private long time = 1000;

    private long heardUntil = time;

    /** One frame, whose downlink has the beacon and what the test makes of the modem's slot. */
    private void play(UnaryOperator<float[]> relay) {
        Arrays.fill(sent, 0);
        if (modem.nextSlotTime() != Radio.NEVER && modem.nextSlotTime() < time + FRAME.turnSamples()) {
            modem.takeSlot(sent);
        }
        float[] slot = mix(new float[sent.length], sent, 0, 1, 0, -offset);
        float[] symbols = new float[2 * report.symbols()];
        IntStream.range(0, symbols.length)
                .forEach(j -> symbols[j] = Waveform.matched(slot, FRAME.pilotStart(0) + 2 * (64 + j / 2), j % 2));
        report.decode(symbols);

        int start = (int) (time - heardUntil);
        float[] heard = mix(noise(start + PERIOD, NOISE, random), tone(start + PERIOD, 0.2, 1, 0), 0, 1, 0, 0);
        mix(heard, Waveform.beacon(1)[0], start + FRAME.turnSamples(), beacon, 0, offset);
        mix(heard, relay.apply(slot), start + FRAME.turnSamples(), 1, 0, offset);
        spoil.accept(heard);
        for (int n = 0; n < start + PERIOD; n += blockSamples) {
            int count = Math.min(blockSamples, start + PERIOD - n);
            notFinite += modem.receive(heardUntil + n, Arrays.copyOfRange(heard, 2 * n, 2 * (n + count)), count);
        }
        time += PERIOD;
        heardUntil = time;
    }

    private void idle(int frames) {
        IntStream.range(0, frames).forEach(frame -> play(slot -> beacon > 0 ? echo(slot, 0) : new float[0]));
    }

    private static float[] echo(float[] slot, int delay) {
        return mix(new float[2 * FRAME.echoEnd()], slot, delay, 0.2, 1, 0);
    }

    private static float[] calibrationPilots(int firstSegment) {
        float[] pilots = new float[2 * FRAME.slotSamples()];
        IntStream.range(firstSegment, 4)
                .forEach(k -> mix(pilots, Waveform.burst(Waveform.calibrationSymbols()), 512 * k + 64, 0.3, k, 0));
        return pilots;
    }

    /** Both terminals' slots, the partner's at an SINR. */
    private float[] withPartner(float[] slot, double sinrDb, Payload data) {
        Modem partner = new Modem(FRAME, 1, Modulation.QPSK, Coding.NONE, 10, 0, data);
        float[] other = new float[slot.length];
        partner.takeSlot(other);
        return mix(slot, other, 0, Math.sqrt(NOISE / 2 * Decibels.toPower(sinrDb)) / 0.25, 1, 0);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.052})
    void itAnswersTheBeaconOnItsTimingAndCarrierWithItsSnr(double offset) {
        this.offset = offset;
        idle(1);
        assertThat(modem.nextSlotTime()).isEqualTo(Radio.NEVER);
        idle(8);
        assertThat(modem.nextSlotTime()).isEqualTo(time);
        assertThat(modem.carrierOffset()).isCloseTo(offset / (2 * Math.PI), within(5e-5));
        assertThat(report.beaconSnrDb).isCloseTo(20, within(0.3));
        assertThat(List.of(report.beaconAgeFrames, report.sinrAgeFrames)).containsExactly(1, 0);
        assertThat(power(sent, 0, modem.firstSentSample())).isZero();
        assertThat(Math.sqrt(power(sent, 850, 2000))).isCloseTo(0.25, within(0.002));
        modem.skipSlot();
        assertThat(modem.nextSlotTime()).isEqualTo(time + PERIOD);
    }

    @Test
    void itsReportTakesTheNoiseOutOfAWeakBeacon() {
        idle(4);
        beacon = 0.01;
        assertThat(IntStream.range(0, 12)
                        .mapToDouble(frame -> {
                            idle(1);
                            return report.beaconSnrDb;
                        })
                        .skip(2)
                        .average()
                        .orElseThrow())
                .isCloseTo(0, within(0.5));
    }

    @ParameterizedTest
    @ValueSource(ints = {-2, 1})
    void itFollowsAClockThatDrifts(int samplesAFrame) {
        idle(4);
        for (int frame = 0; frame < 5; frame++) {
            time += samplesAFrame;
            idle(1);
            assertThat(modem.nextSlotTime()).isEqualTo(time);
        }
    }

    @Test
    void itFallsSilentAfterTwelveMissedBeaconsAndFindsARelayThatStartsAgain() {
        idle(4);
        play(slot -> withPartner(slot, 15, new Pattern(0)));
        beacon = 0;
        idle(11);
        assertThat(modem.nextSlotTime()).isEqualTo(time);
        assertThat(report.beaconAgeFrames).isEqualTo(11);
        idle(1);
        assertThat(modem.nextSlotTime()).isEqualTo(Radio.NEVER);
        beacon = 0.1;
        time += 77;
        idle(4);
        assertThat(modem.nextSlotTime()).isEqualTo(time);
        assertThat(report.sinrDb).isNaN();
    }

    @ParameterizedTest
    @CsvSource({"100, 100", "-3, -3", "2, 0"})
    void itSendsEarlierByWhatTheRelaysEchoShows(int late, int advance) {
        idle(4);
        for (int frame = 0; frame < 2; frame++) {
            int delay = late - modem.advanceSamples();
            play(slot -> echo(slot, delay));
            assertThat(modem.nextSlotTime()).isEqualTo(time - advance);
        }
        assertThat(modem.meter().outage()).isNaN();
    }

    @Test
    void itReportsTheSinrWithItsAgeUntilThatIsOverFifteen() {
        idle(4);
        play(slot -> withPartner(slot, 15, new Pattern(0)));
        assertThat(modem.meter().quality().sinrDb()).isCloseTo(15, within(0.6));
        for (int age = 1; age <= 15; age++) {
            idle(1);
            assertThat(report.sinrAgeFrames).isEqualTo(age);
            assertThat(report.sinrDb).isCloseTo(15, within(0.6));
        }
        idle(2);
        assertThat(report.sinrDb).isNaN();
    }

    @Test
    void itWaitsForTheLastSampleOfASlot() {
        blockSamples = 7;
        idle(4);
        play(slot -> withPartner(slot, 30, new Pattern(0)));
        assertThat(modem.meter().quality().sinrDb()).isCloseTo(30, within(1.0));
    }

    @Test
    void aPartnerTooWeakForTheEnergyDetectorIsStillHeard() {
        idle(4);
        play(slot -> withPartner(new float[slot.length], -2, new Pattern(0)));
        assertThat(modem.meter().quality().frames()).isOne();
    }

    @Test
    void aPartnersDataIsAllErrorsToTheTestPatternButNotToTheReport() {
        idle(4);
        play(slot -> withPartner(slot, 15, new Pattern(1)));
        idle(1);
        assertThat(modem.meter().quality().bitErrorRate()).isOne();
        assertThat(report.sinrDb).isCloseTo(15, within(0.6));
    }

    @Test
    void itHandsOverThePartnersData() {
        Pattern own = new Pattern(0);
        modem = new Modem(FRAME, 0, Modulation.QPSK, Coding.NONE, 10, 0, own);
        offset = 0.05;
        idle(6);
        play(slot -> withPartner(slot, 15, new Pattern(1)));
        assertThat(own.accepted).hasSize(Modem.dataBits(FRAME, Modulation.QPSK)).containsOnly(1);
        assertThat(modem.meter().quality().sinrDb()).isCloseTo(15, within(0.6));
    }

    @ParameterizedTest
    @CsvSource({
        "NONE, QPSK, NONE, QPSK, false",
        "AUTO, QPSK, QAM16_1_2, QAM16, false",
        "NONE, QPSK, AUTO, QPSK, true",
        "NONE, QAM16, QAM64_1_2, QPSK, true",
        "AUTO, QPSK, NONE, QPSK, true",
        "AUTO, QPSK, NONE, QAM16, true",
        "NONE, QPSK, NONE, QAM16, true"
    })
    void itKnowsAPartnerThatDisagrees(
            Coding own, Modulation ownModulation, Coding other, Modulation otherModulation, boolean disagrees) {
        modem = new Modem(FRAME, 0, ownModulation, own, 10, 0, null);
        float[] partner = new float[sent.length];
        new Modem(FRAME, 1, otherModulation, other, 10, 0, null).takeSlot(partner);
        idle(6);
        IntStream.range(0, 15).forEach(frame -> play(slot -> mix(slot, partner, 0, 0.15, 1, 0)));
        assertThat(modem.meter().partnerDisagrees()).isEqualTo(disagrees);
        assertThat(modem.meter().rate()).isEqualTo(disagrees ? Optional.empty() : Optional.of(other));
    }

    @Test
    void itSendsAtTheRateThatWasAskedForUntilTheRequestIsStale() {
        modem = new Modem(FRAME, 0, Modulation.QPSK, Coding.AUTO, 10, 0, null);
        CodedFormat format = new CodedFormat(FRAME, 1);
        float[] symbols = new float[2 * format.symbolCount];
        format.encode(Rate.LOWEST, Rate.QAM16_3_4, symbols);
        float[] partner = new float[sent.length];
        Waveform.addBurst(Waveform.pilotSymbols(1), 0, 64, partner, FRAME.pilotStart(1));
        Waveform.addBurst(symbols, 0, format.symbolCount, partner, PayloadFormat.start(FRAME));
        idle(6);
        assertThat(sentHeader().rate).isEqualTo(Rate.LOWEST);
        play(slot -> mix(slot, partner, 0, 0.2, 1, 0));
        idle(16);
        assertThat(sentHeader().rate).isEqualTo(Rate.QAM16_3_4);
        assertThat(sentHeader().request).isEqualTo(Rate.QAM64_5_6);
        idle(1);
        assertThat(sentHeader().rate).isEqualTo(Rate.LOWEST);
    }

    private CodedHeader sentHeader() {
        PayloadFormat format = new PayloadFormat(FRAME, 0, Modulation.QPSK);
        float[] symbols = new float[2 * format.symbolCount];
        IntStream.range(0, symbols.length)
                .forEach(j -> symbols[j] = Waveform.matched(sent, PayloadFormat.start(FRAME) + j / 2 * 2, j % 2));
        assertThat(format.header.read(symbols)).isTrue();
        return format.header;
    }

    @Test
    void aPayloadWithoutThePartnerIsAnOutageAndCalibrationPilotsAreNot() {
        idle(4);
        play(slot -> calibrationPilots(1));
        assertThat(modem.meter().outage()).isNaN();
        play(slot -> noise(FRAME.slotSamples(), NOISE, random));
        idle(1);
        assertThat(modem.meter().outage()).isOne();
        assertThat(report.sinrDb).isEqualTo(-20);
    }

    @Test
    void aPayloadUnderTheNoiseIsReportedAsAMiss() {
        idle(4);
        play(slot -> withPartner(new float[slot.length], -25, new Pattern(0)));
        idle(1);
        assertThat(report.sinrDb).isEqualTo(-20);
        assertThat(report.sinrAgeFrames).isOne();
    }

    @Test
    void burstsNeitherHideAMissNorMakeOne() {
        spoil = heard -> {
            mix(heard, noise(300, 100 * NOISE, random), 0, random.nextInt(3) == 0 ? 1 : 0, 0, 0);
            mix(heard, noise(300, 1000 * NOISE, random), FRAME.turnSamples() + 1300, 1, 0, 0);
        };
        idle(30);
        assertThat(modem.meter().framesMissed()).isZero();
        play(slot -> noise(FRAME.slotSamples(), 2 * NOISE, random));
        assertThat(modem.meter().framesMissed()).isOne();
    }

    /** A tone 30 dB over the noise, which is in the relay's echo too. */
    @ParameterizedTest
    @ValueSource(doubles = {0, 0.0004, -0.0777, 0.13, 0.25, -0.3375, 0.5})
    void aToneMisleadsNoEstimator(double cyclesASample) {
        double step = 2 * Math.PI * cyclesASample;
        offset = 0.02;
        beacon = 0.05;
        spoil = heard -> mix(heard, tone(PERIOD, 0.316, step * time, step), 0, 1, 0, 0);
        for (int frame = 0; frame < 12; frame++) {
            int delay = 100 - modem.advanceSamples();
            play(slot -> mix(echo(slot, delay), tone(FRAME.echoEnd() - 320, 0.05, 2, step - offset), 320, 1, 0, 0));
        }
        assertThat(modem.advanceSamples()).isEqualTo(100);
        // That turns a sounding by 15 degrees from end to end.
        assertThat(modem.carrierOffset()).isCloseTo(offset / (2 * Math.PI), within(2e-4));
        assertThat(report.beaconSnrDb).isCloseTo(14, within(0.5));
        assertThat(modem.meter().outage()).isNaN();
        play(slot -> withPartner(slot, 12, new Pattern(0)));
        assertThat(modem.meter().quality().sinrDb()).isCloseTo(12, within(1.0));
    }

    @Test
    void aToneThatTheRelayForwardsStaysOutOfTheBeacon() {
        idle(4);
        play(slot -> mix(withPartner(slot, 15, new Pattern(0)), tone(1728, 0.3, 0, 0.5), 320, 1, 0, 0));
        idle(1);
        assertThat(report.beaconSnrDb).isCloseTo(20, within(0.5));
        assertThat(modem.meter().quality().frames()).isOne();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 3})
    void itKeepsItsLockAndFollowsItsClockThroughALongCalibration(int firstAudibleSegment) {
        idle(4);
        beacon = 0;
        for (int frame = 0; frame < 40; frame++) {
            time += frame % 2;
            play(slot -> calibrationPilots(firstAudibleSegment));
            assertThat(modem.nextSlotTime()).isCloseTo(time, within(2L));
            assertThat(report.sinrDb).isNaN();
        }
        beacon = 0.1;
        idle(1);
        assertThat(modem.nextSlotTime()).isEqualTo(time);
    }

    private enum Fault {
        NAN,
        INFINITY,
        NEARLY_INFINITY,
        CLIPPED_BURST,
        SILENCE;

        float sample(SplittableRandom random) {
            float sign = random.nextBoolean() ? 1 : -1;
            return sign * new float[] {Float.NaN, Float.POSITIVE_INFINITY, 1e30f, 1, 0}[ordinal()];
        }
    }

    /**
     * The fault strikes while the modem searches, follows its first beacons, finds its radio's delay or hears its
     * partner. It lasts from one sample to two frames, and starts in the quiet window, at the beacon or anywhere.
     */
    @ParameterizedTest
    @EnumSource(Fault.class)
    void eightFramesAfterAnyFaultAllIsAsItShouldBe(Fault fault) {
        offset = 0.01;
        for (int trial = 0; trial < 60; trial++) {
            modem = new Modem(FRAME, 0, Modulation.QPSK, Coding.NONE, 10, 0, null);
            notFinite = 0;
            int[] places = {random.nextInt(320), FRAME.turnSamples() + random.nextInt(1000), random.nextInt(PERIOD)};
            long from = time + (long) (trial / 3 % 10) * PERIOD + places[trial % 3];
            long to = from + (long) Math.pow(2 * PERIOD, random.nextDouble());
            spoil = heard -> {
                for (long n = Math.max(from, time); n < Math.min(to, time + PERIOD); n++) {
                    heard[2 * (int) (n - time)] = fault.sample(random);
                    heard[2 * (int) (n - time) + 1] = fault.sample(random);
                }
            };
            while (time < to + 7L * PERIOD) {
                int delay = 60 - modem.advanceSamples();
                play(slot -> delay == 0 ? withPartner(slot, 15, new Pattern(0)) : echo(slot, delay));
            }
            String what = "trial " + trial + ", " + (to - from) + " samples from " + places[trial % 3];
            assertThat(modem.nextSlotTime()).as(what).isEqualTo(time - 60);
            assertThat(modem.carrierOffset()).as(what).isCloseTo(offset / (2 * Math.PI), within(1e-4));
            assertThat(report.beaconSnrDb).as(what).isCloseTo(20, within(1.0));
            assertThat(report.sinrDb).as(what).isCloseTo(15, within(1.0));
            assertThat(report.sinrAgeFrames).as(what).isOne();
            assertThat(modem.meter().quality().sinrDb()).as(what).isFinite();
            assertThat((long) notFinite).as(what).isEqualTo(fault.compareTo(Fault.CLIPPED_BURST) < 0 ? to - from : 0);
        }
    }

    @Test
    void withoutABeaconFramesStartOnTheSharedClock() {
        modem = new Modem(Frame.pilot(2048, 128, 8, false), 0, Modulation.QPSK, Coding.NONE, 10, 300, null);
        modem.receive(PERIOD + 301, sent, 10);
        assertThat(modem.nextSlotTime()).isEqualTo(2 * PERIOD + 300);
    }

    @Test
    void aFrameThatCannotWorkIsRefusedWithItsCure() {
        Modem.requireUsable(FRAME.withSlot(1112, 128), Coding.NONE, false);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Modem.requireUsable(FRAME.withSlot(1100, 128), Coding.NONE, true))
                .withMessageContaining("1113 or more");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Modem.requireUsable(Frame.unsounded(2048, 128), Coding.NONE, true))
                .withMessageContaining("frame.sounding");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Modem.requireUsable(Frame.pilot(2048, 128, 8, false), Coding.NONE, false))
                .withMessageContaining("frame.beacon");
    }

    private static final class Pattern implements Payload {
        private final int bit;
        byte[] accepted = {};

        Pattern(int bit) {
            this.bit = bit;
        }

        @Override
        public void fill(byte[] bits) {
            Arrays.fill(bits, (byte) bit);
        }

        @Override
        public void accept(byte[] bits) {
            accepted = bits.clone();
        }
    }
}
