package org.twrelay.bridge.internal.terminal.phy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.twrelay.bridge.internal.TestSignals.mix;
import static org.twrelay.bridge.internal.TestSignals.noise;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.twrelay.Frame;
import org.twrelay.bridge.Modulation;
import org.twrelay.internal.dsp.Decibels;
import org.twrelay.internal.dsp.Signals;
import org.twrelay.internal.frame.Waveform;

/** The test adds up the echo, the partner and the noise itself, so the true SINR is its own choice. */
class DemodulatorTest {
    private static final Frame FRAME = Frame.pilot(4096, 64, 8, false, 2);
    private static final int SLOTS = 6;

    private final SplittableRandom random = new SplittableRandom(1);
    private Modulation modulation = Modulation.QPSK;
    private double echo;
    private double image;
    private int late = 3;
    private double offset;
    private double secondPath;
    private int secondDelay;
    private boolean fades;
    private double burstPower;

    private double worstErrorDb;

    private record Heard(double measuredDb, double trueDb, double gain, double parameters) {}

    private float[] payload(PayloadFormat format) {
        byte[] data = new byte[format.dataBits];
        IntStream.range(0, data.length).forEach(j -> data[j] = (byte) random.nextInt(2));
        float[] symbols = new float[2 * format.symbolCount];
        format.map(data, symbols);
        return symbols;
    }

    private static float[] slot(int terminal, float[] payload) {
        float[] slot = mix(
                new float[2 * FRAME.slotSamples()], FRAME.pilotSamples(terminal), FRAME.pilotStart(terminal), 1, 0, 0);
        Waveform.addBurst(payload, 0, payload.length / 2, slot, PayloadFormat.start(FRAME));
        return slot;
    }

    /** The means over a few slots. The matched filter halves the noise. */
    private Heard hear(double snrDb) {
        PayloadFormat format = new PayloadFormat(FRAME, 1, modulation);
        Demodulator demodulator = new Demodulator(FRAME, 0, format);
        int margin = demodulator.margin;
        double[] sums = new double[4];
        for (int k = 0; k < SLOTS; k++) {
            float[] own = payload(new PayloadFormat(FRAME, 0, modulation));
            float[] other = payload(format);
            float[] heard = noise(FRAME.slotSamples() + 3 * margin, 2 * Decibels.toPower(-snrDb), random);
            float[] ownSlot = slot(0, own);
            mix(heard, ownSlot, margin, echo, k, 1.0 / FRAME.slotSamples());
            IntStream.range(0, FRAME.slotSamples()).forEach(n -> ownSlot[2 * n + 1] *= -1);
            mix(heard, ownSlot, margin, image, 2 * k, 0);
            float[] faded = other.clone();
            IntStream.range(0, fades ? other.length : 0).forEach(j -> faded[j] *= 1 - 2f * j / other.length);
            mix(heard, slot(1, faded), margin + late, 1, 3 * k, offset);
            mix(heard, slot(1, other), margin + late + secondDelay, secondPath, 3 * k + 1, offset);
            if (burstPower > 0) {
                mix(heard, noise(300, burstPower, random), 1000 + 400 * k, 1, 0, 0);
            }
            assertThat(demodulator.demodulate(heard, own)).isTrue();
            worstErrorDb = Math.max(
                    worstErrorDb, Math.abs(Decibels.of(demodulator.measuredSinr() / demodulator.sinrAgainst(other))));
            sums[0] += demodulator.measuredSinr() / SLOTS;
            sums[1] += demodulator.sinrAgainst(other) / SLOTS;
            double paid =
                    demodulator.sinrAgainst(other) / Signals.sinr(demodulator.symbols, other, format.symbolCount, 1);
            sums[3] += format.symbolCount * (1 - paid) / (1 + paid) / SLOTS;
            for (int j = 0; j < other.length; j++) {
                sums[2] += demodulator.symbols[j] * other[j] / format.symbolCount / SLOTS;
            }
        }
        return new Heard(Decibels.of(sums[0]), Decibels.of(sums[1]), sums[2], sums[3]);
    }

    @ParameterizedTest
    @CsvSource({"QPSK, 2, 0, 0.6", "QPSK, 10, 30, 0.3", "QPSK, 20, 3, 0.3", "QAM16, 9, 1, 0.6", "QAM16, 18, 10, 0.3"})
    void itReachesTheNoiseAndSaysSoWithoutKnowingTheData(
            Modulation modulation, double snrDb, double echo, double tolerance) {
        this.modulation = modulation;
        this.echo = echo;
        Heard heard = hear(snrDb);
        assertThat(heard.trueDb()).isCloseTo(snrDb, within(tolerance));
        assertThat(heard.measuredDb()).isCloseTo(snrDb, within(tolerance));
        // Wrong decisions bias the gain.
        if (Decibels.toPower(snrDb) > new PayloadFormat(FRAME, 1, modulation).sinrForSureDecisions()) {
            assertThat(heard.gain()).isCloseTo(1, within(0.01));
        }
    }

    @ParameterizedTest
    @CsvSource({"QPSK, 20, 0.3", "QPSK, 20, 2", "QPSK, 12, 2", "QPSK, 15, 10", "QAM16, 25, 0.4", "QAM16, 20, 4"})
    void underABurstItReportsTheTruthOfEachSlot(Modulation modulation, double snrDb, double burstPower) {
        this.modulation = modulation;
        this.burstPower = burstPower;
        echo = 1;
        Heard heard = hear(snrDb);
        assertThat(heard.trueDb()).isLessThan(snrDb - 2);
        assertThat(heard.measuredDb()).isCloseTo(heard.trueDb(), within(0.3));
        // The power of a few 16-QAM symbols scatters, and passes for a part of the burst.
        assertThat(worstErrorDb).isLessThan(modulation == Modulation.QPSK ? 1 : 2);
    }

    /** The image's filter is short, so it is tried where both terminals have the same timing. */
    @ParameterizedTest
    @CsvSource({"-12, 0, 0", "12, 0, 0", "0, 0.002, 0", "0, -0.009, 0", "0, 0, 1"})
    void thePartnersTimingAndCarrierAndTheEchosImageCostNothing(int late, double offset, double image) {
        this.late = late;
        this.offset = offset;
        this.image = image;
        echo = 10;
        assertThat(hear(15).trueDb()).isCloseTo(15, within(0.3));
    }

    /** With a second path a, a linear MMSE equaliser reaches √((1 + a² + N)² - 4·a²) / N - 1. */
    @ParameterizedTest
    @CsvSource({"0.6, 4", "0.5, -6", "0.15, 20", "0.15, -20"})
    void multipathCostsWhatItCostsAnMmseEqualiser(double a, int delay) {
        secondPath = a;
        secondDelay = delay;
        echo = 3;
        double bound = Math.sqrt(Math.pow(1 + a * a + 0.01, 2) - 4 * a * a) / 0.01 - 1;
        assertThat(hear(20).trueDb()).isCloseTo(Decibels.of(bound), within(0.6));
    }

    /** The error N / (g² + N) of an MMSE weight averages to √N·atan(1 / √N) where g runs from 1 to -1. */
    @Test
    void aFadeThroughZeroCostsWhatItCostsAnMmseWeight() {
        fades = true;
        // That is for a receiver that is told the gain and the noise, where this one has to estimate them.
        double boundDb = Decibels.of(1 / (0.1 * Math.atan(10)) - 1);
        assertThat(hear(20).trueDb()).isBetween(boundDb - 0.6, boundDb);
    }

    /** Seven taps of the equaliser count and five terms of the gain; the echo and its image each add a tap and five. */
    @Test
    void theSinrPaysForEveryFittedParameter() {
        late = 0;
        echo = 1;
        image = 1;
        assertThat(hear(8).parameters()).isCloseTo(7 + 5 + 6 + 6, within(2.0));
    }

    @Test
    void aPartnerUnderTheNoiseIsStillFound() {
        // The modem takes anything under -9.2 dB for chance.
        assertThat(hear(-3).measuredDb()).isBetween(-9.2, -3.0);
    }

    @Test
    void anEchoAloneIsNoPartner() {
        PayloadFormat format = new PayloadFormat(FRAME, 1, modulation);
        Demodulator demodulator = new Demodulator(FRAME, 0, format);
        float[] own = payload(format);
        float[] heard = mix(noise(5000, 0.1, random), slot(0, own), demodulator.margin, 1, 0, 0);
        assertThat(demodulator.demodulate(heard, own)).isFalse();
        assertThat(demodulator.demodulate(new float[10_000], own)).isFalse();
    }
}
