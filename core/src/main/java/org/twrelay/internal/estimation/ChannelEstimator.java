package org.twrelay.internal.estimation;

import java.util.Arrays;
import org.twrelay.RelayOptions;
import org.twrelay.SampleBlock;
import org.twrelay.internal.ComplexVectors;
import org.twrelay.internal.Decibels;
import org.twrelay.internal.plan.Plan;
import org.twrelay.internal.waveform.Waveform;

/** Turns the head of a frame into the solver's problem. */
final class ChannelEstimator {
    private static final int AVERAGED_REPORTS = 8;

    private final int antennas;
    private final double[] amplitudes = new double[2];
    private final double[] givenNoises = new double[2];
    private final boolean reports;
    private final double beaconPower;
    private final Calibrator calibrator;
    private final NoiseEstimator noise;
    private final SoundingEstimator[] soundings = new SoundingEstimator[2];
    private final double[][] downlink;
    private final boolean[] heard = new boolean[2];
    private final double[] reportedNoiseDb = new double[2];
    private final int[] reportCount = new int[2];

    ChannelEstimator(Plan plan, Calibrator calibrator) {
        this.calibrator = calibrator;
        antennas = plan.antennas();
        Arrays.setAll(amplitudes, i -> Math.sqrt(plan.terminalPower(i)));
        Arrays.setAll(givenNoises, plan::terminalNoise);
        reports = plan.frame().hasBeacon();
        beaconPower = plan.beaconPower();
        noise = new NoiseEstimator(plan.kernel(), antennas, plan.frame().quiet(), plan.get(RelayOptions.WHITEN));
        for (int i = 0; i < 2; i++) {
            soundings[i] = new SoundingEstimator(
                    plan.kernel(), antennas, plan.frame(), i, noise, plan.ratio(RelayOptions.LEAST_SNR_DB));
        }
        downlink = new double[2][2 * antennas];
    }

    /** Sets the problem's channels and noises, and returns true, if both terminals were heard. */
    boolean estimate(SampleBlock head, Estimate estimate) {
        noise.update(head);
        heard[0] = listen(head, 0);
        heard[1] = listen(head, 1);
        if (!heard[0] || !heard[1]) {
            return false;
        }
        estimate.problem
                .setChannels(soundings[0].channel, soundings[1].channel)
                .setDownlink(downlink[0], downlink[1])
                .setRelayNoiseFactor(noise.factor)
                .setTerminalNoises(terminalNoise(0), terminalNoise(1));
        estimate.soundingError[0] = soundings[0].error;
        estimate.soundingError[1] = soundings[1].error;
        estimate.explainedShare[0] = soundings[0].explainedShare;
        estimate.explainedShare[1] = soundings[1].explainedShare;
        for (int m = 0; m < antennas; m++) {
            estimate.noisePower[m] = noise.power(m);
        }
        return true;
    }

    /** How many of the last frame's soundings an interferer hit. */
    int hits() {
        return (soundings[0].hit ? 1 : 0) + (soundings[1].hit ? 1 : 0);
    }

    boolean heard(int terminal) {
        return heard[terminal];
    }

    private boolean listen(SampleBlock head, int i) {
        SoundingEstimator sounding = soundings[i];
        if (!sounding.estimate(head)) {
            return false;
        }
        ComplexVectors.scale(sounding.channel, 1 / amplitudes[i]);
        calibrator.toDownlink(sounding.channel, downlink[i]);
        if (!Double.isNaN(sounding.report.beaconSnrDb)) {
            // The noise that makes the beacon, through the downlink as we know it, as strong as the terminal says.
            // It absorbs the gain that calibration cannot see, and it does not fade.
            double noiseDb = Decibels.of(beaconPower * beaconGain(downlink[i])) - sounding.report.beaconSnrDb;
            reportCount[i] = Math.min(reportCount[i] + 1, AVERAGED_REPORTS);
            reportedNoiseDb[i] += Double.isFinite(noiseDb) ? (noiseDb - reportedNoiseDb[i]) / reportCount[i] : 0;
        }
        return !reports || reportCount[i] > 0;
    }

    private double beaconGain(double[] g) {
        double sum = 0;
        for (int part = 0; part < Waveform.BEACON_PARTS; part++) {
            int m = Waveform.beaconAntenna(part, antennas);
            sum += ComplexVectors.squared(g[2 * m], g[2 * m + 1]);
        }
        return sum / Waveform.BEACON_PARTS;
    }

    private double terminalNoise(int i) {
        if (reports) {
            return Decibels.toPower(reportedNoiseDb[i]);
        }
        return Double.isNaN(givenNoises[i]) ? noise.floorPower() : givenNoises[i];
    }
}
