package org.twrelay;

import java.util.Locale;

/** Everything that a run counts. Each frame ends in exactly one of the outcomes. */
public enum Counter {
    FRAMES(false, "frames that passed on the radio's clock"),
    FRAMES_RELAYED(true, "frames relayed whole"),
    FRAMES_LATE(true, "frames whose burst reached the radio late or broken"),
    FRAMES_DAMAGED(true, "frames with received samples missing"),
    FRAMES_UNHEARD(true, "frames in which a terminal was not heard"),
    FRAMES_INFEASIBLE(true, "frames with no matrix that meets the targets"),
    FRAMES_NOT_FINITE(true, "frames muted for a zero channel, or a NaN or infinite value"),
    FRAMES_OVER_POWER(true, "frames cut off for exceeding the power limit"),
    FRAMES_CALIBRATING(true, "frames spent on calibration"),
    SOLVES(false, "channel updates solved"),
    SOLVES_LIMITED(false, "solves whose targets were lowered to fit the power limit"),
    SOLVES_FALLBACK(false, "solves in which the exact method stood in"),
    SOLVES_WITHOUT_MATRIX(false, "solves that left the relay silent"),
    TERMINAL1_UNHEARD(false, "frames without terminal 1"),
    TERMINAL2_UNHEARD(false, "frames without terminal 2"),
    CALIBRATIONS(false, "calibrations that succeeded"),
    CALIBRATIONS_FAILED(false, "calibrations that could not be trusted"),
    SAMPLES_CLIPPED(false, "sent I or Q values that were saturated"),
    SAMPLES_NOT_FINITE(false, "samples zeroed for a NaN or infinite value"),
    OVERFLOWS(false, "overflows of the radio's receive buffer"),
    PACKETS_DROPPED(false, "losses of packets between the radio and the host"),
    RECEIVE_TIMEOUTS(false, "receive calls that timed out"),
    RECEIVE_ERRORS(false, "misaligned or malformed packets, and late starts"),
    LATE_PACKETS(false, "packets that the radio dropped as late"),
    UNDERFLOWS(false, "bursts that ran out of samples"),
    SEND_TIMEOUTS(false, "send calls that timed out"),
    LOCK_LOSSES(false, "losses of the reference or oscillator lock"),
    RECORDING_DROPS(false, "blocks and solutions that the recorder could not save"),
    SOUNDINGS_HIT(false, "soundings that an interferer hit"),
    CALIBRATIONS_CLIPPED(false, "calibrations whose pilots overloaded a receiver"),
    SLOTS_CLIPPED(false, "slots in which a receiver was seen to clip");

    private final boolean outcome;
    private final String description;

    Counter(boolean outcome, String description) {
        this.outcome = outcome;
        this.description = description;
    }

    /** Whether this is one of the ways in which a frame can end. */
    public boolean isOutcome() {
        return outcome;
    }

    public String description() {
        return description;
    }

    /** The name in a sentence, such as "late" or "packets dropped". */
    public String words() {
        return label().replace("frames_", "").replace('_', ' ');
    }

    /** The name in summaries and metrics, such as {@code frames_late}. */
    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
