package org.twrelay.internal.calibration;

import org.twrelay.internal.dsp.Decibels;
import org.twrelay.internal.plan.Plan;

/** A search in steps for a level at which the calibration pilots neither overload a receiver nor drown in its noise. */
final class PilotPowerControl {
    /** An I or Q value within 1 dB of full scale has probably been through a converter's limit. */
    static final double LOUDEST = 0.9;

    /** The steps differ, so that a step down and a step up never return to the level that clipped. */
    private static final double STEP_DOWN_DB = 9;

    private static final double STEP_UP_DB = 6;

    /** From the default level, this is under the last bit of a 12-bit converter. */
    private static final double LOWEST_DB = -60;

    /** The gains may have been turned down meanwhile, so what clipped is tried again after a dozen rounds. */
    private static final double FORGOTTEN_DB = 0.25;

    private final double highestDb;
    private double levelDb;
    private double ceilingDb;

    PilotPowerControl(Plan plan) {
        highestDb = Decibels.of(plan.withinLimit(1) / plan.calibrationPilotPower());
        ceilingDb = highestDb;
    }

    /** Over that which the options ask for. */
    double amplitude() {
        return Decibels.toAmplitude(levelDb);
    }

    /** Takes how a round went. */
    void after(boolean clipped, boolean succeeded) {
        if (clipped) {
            ceilingDb = levelDb - STEP_UP_DB / 2;
            levelDb = Math.max(LOWEST_DB, levelDb - STEP_DOWN_DB);
        } else if (!succeeded) {
            ceilingDb = Math.min(highestDb, ceilingDb + FORGOTTEN_DB);
            levelDb = Math.min(ceilingDb, levelDb + STEP_UP_DB);
        }
    }
}
