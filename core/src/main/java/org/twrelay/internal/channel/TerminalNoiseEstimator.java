package org.twrelay.internal.channel;

import java.util.Arrays;
import org.twrelay.RelayOptions;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.dsp.Decibels;
import org.twrelay.internal.frame.LinkReport;
import org.twrelay.internal.frame.Waveform;
import org.twrelay.internal.plan.Band;
import org.twrelay.internal.plan.Plan;

/**
 * One terminal's noise, from its reports: that which makes the beacon, through the downlink as the relay knows it, as
 * strong as the terminal says. It absorbs the gain that calibration cannot see, and it does not fade.
 */
final class TerminalNoiseEstimator {
    /** A report comes in steps of 0.25 dB, and this many average that to a few hundredths. */
    private static final int AVERAGED_REPORTS = 8;
    /** A moving channel makes each report less certain. */
    private static final int AVERAGED_WHILE_MOVING = 32;

    private static final int REMEMBERED_FRAMES = LinkReport.MOST_AGE_FRAMES + 1;

    private final int antennas;
    private final Band band;
    private final double beaconPower;
    private final boolean moving;
    private final long[] frames = new long[REMEMBERED_FRAMES];
    private final double[] gains = new double[REMEMBERED_FRAMES];
    private double noiseDb;
    private int reports;

    TerminalNoiseEstimator(Plan plan) {
        antennas = plan.antennas();
        band = plan.band();
        beaconPower = plan.beaconPower();
        moving = plan.get(RelayOptions.PREDICT) || plan.frame().version() > 1;
        Arrays.fill(frames, Long.MIN_VALUE);
    }

    void update(long frame, double[] downlink, LinkReport report) {
        double gain = beaconGain(downlink);
        frames[Math.floorMod(frame, REMEMBERED_FRAMES)] = frame;
        gains[Math.floorMod(frame, REMEMBERED_FRAMES)] = gain;
        if (Double.isNaN(report.beaconSnrDb)) {
            return;
        }
        if (moving) {
            // The beacon went out halfway between two soundings.
            long heardIn = frame - Math.max(1, report.beaconAgeFrames);
            gain = (gainIn(heardIn, gain) + gainIn(heardIn + 1, gain)) / 2;
        }
        double measuredDb = Decibels.of(beaconPower * gain) - report.beaconSnrDb;
        reports = Math.min(reports + 1, moving ? AVERAGED_WHILE_MOVING : AVERAGED_REPORTS);
        noiseDb += Double.isFinite(measuredDb) ? (measuredDb - noiseDb) / reports : 0;
    }

    boolean isKnown() {
        return reports > 0;
    }

    double power() {
        return Decibels.toPower(noiseDb);
    }

    private double gainIn(long frame, double otherwise) {
        int place = Math.floorMod(frame, REMEMBERED_FRAMES);
        return frames[place] == frame ? gains[place] : otherwise;
    }

    private double beaconGain(double[] g) {
        double sum = 0;
        for (int part = 0; part < Waveform.BEACON_PARTS; part++) {
            int m = Waveform.beaconAntenna(part, antennas);
            for (int k = 0; k < band.points(); k++) {
                sum += band.weight(k) * ComplexVectors.power(g, k * antennas + m);
            }
        }
        return sum / Waveform.BEACON_PARTS;
    }
}
