package org.twrelay.app.report;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.twrelay.Counter;
import org.twrelay.Counters;
import org.twrelay.Frame;
import org.twrelay.app.config.Keys;
import org.twrelay.app.config.Settings;
import org.twrelay.app.console.Table;

/** Why frames were lost, in words, and what to change. */
public final class Advice {

    /** Half of the default timing window. */
    private static final double DELAY_TOLERANCE_SAMPLES = 4;

    /** The share of its time from which a host is too slow, and one that leaves it enough to catch up after a stall. */
    private static final double FULL = 0.85;

    private static final double COMFORTABLE = 0.6;

    private record Trouble(Counter counter, String name, String causeAndCure) {}

    private static final List<Trouble> TROUBLES = List.of(
            new Trouble(
                    Counter.FRAMES_LATE,
                    "Late frames",
                    "the host did not answer within a slot. Lengthen frame.guard, or frame.slot as far as "
                            + "the radio's buffer holds it, or lower radio.rate; twrelay doctor shows what stalls "
                            + "this host."),
            new Trouble(
                    Counter.SOLVES_WITHOUT_MATRIX,
                    "Solves that left the relay silent",
                    "no matrix meets the targets. Lower link.target_db, or set limit.max_power and let "
                            + "limit.over_limit lower them to fit."),
            new Trouble(
                    Counter.FRAMES_NOT_FINITE,
                    "Muted frames",
                    "they held NaN or infinite values. Check the recording's format with twrelay inspect."),
            new Trouble(
                    Counter.FRAMES_OVER_POWER,
                    "Frames cut off",
                    "the payload was louder than the sounding, and reached twice the power limit. Have "
                            + "each terminal send both at one level."),
            new Trouble(
                    Counter.SOLVES_LIMITED,
                    "Lowered targets",
                    "they did not fit the power limit. Lower link.target_db, or raise the transmit gain "
                            + "or limit.max_power."),
            new Trouble(
                    Counter.SOLVES_FALLBACK,
                    "Fallbacks",
                    "the homotopy could not finish, so the exact method stood in."),
            new Trouble(
                    Counter.SLOTS_CLIPPED,
                    "Slots that clipped",
                    "a receiver was overloaded. Lower usrp.rx_gain here, or the transmit gain of the radio "
                            + "that it hears."),
            new Trouble(
                    Counter.SOUNDINGS_HIT,
                    "Soundings hit",
                    "something else transmitted during them. Each gave way to the last clean one, or was "
                            + "used with a margin, or not at all. Choose a quieter frequency."),
            new Trouble(
                    Counter.SAMPLES_CLIPPED, "Clipped values", "peaks went past full scale. Raise limit.backoff_db."),
            new Trouble(
                    Counter.SAMPLES_NOT_FINITE,
                    "Zeroed samples",
                    "they were NaN or infinite. Check the recording's format with twrelay inspect."),
            new Trouble(
                    Counter.OVERFLOWS,
                    "Overflows",
                    "the host read too slowly, or waited to send a slot longer than the radio's buffer, and"
                            + " the radio restarted its stream. Lower radio.rate, use "
                            + "sc16 as radio.format, or see twrelay doctor."),
            new Trouble(
                    Counter.PACKETS_DROPPED,
                    "Packet losses",
                    "between the radio and the host. Raise the socket buffers (twrelay doctor), and check"
                            + " the cable and its MTU."),
            new Trouble(
                    Counter.RECEIVE_TIMEOUTS,
                    "Receive timeouts",
                    "the radio sent nothing for 0.1 s. Check its cable, and that no other program uses it."),
            new Trouble(
                    Counter.RECEIVE_ERRORS,
                    "Receive errors",
                    "packets were malformed or out of step. With several boards, check the reference and PPS cables."),
            new Trouble(
                    Counter.UNDERFLOWS,
                    "Underflows",
                    "a burst had begun when its next samples came too late. The cure is that for late frames."),
            new Trouble(
                    Counter.SEND_TIMEOUTS,
                    "Send timeouts",
                    "the radio took no samples for 0.1 s. Check its cable, or shorten frame.slot to fit its buffer."),
            new Trouble(
                    Counter.LOCK_LOSSES,
                    "Losses of lock",
                    "nothing was relayed until it returned. Check the reference clock and its level."),
            new Trouble(
                    Counter.RECORDING_DROPS,
                    "Blocks not recorded",
                    "the disk was slow or full, so the recording has gaps. Use a faster disk, or sc16 as "
                            + "radio.format."));

    private Advice() {}

    /** Where the user has overridden the radio's delay with a figure that the pilots do not bear out. */
    public static Optional<String> onDelay(double measuredSamples, Settings settings) {
        int given = settings.get(Keys.TX_ADVANCE);
        return given != 0 && Math.abs(measuredSamples - given) > DELAY_TOLERANCE_SAMPLES
                ? Optional.of("usrp.tx_advance is " + given + ", but the radio's delay measures "
                        + Math.round(measuredSamples)
                        + " samples; set it to 0, and what is measured is cancelled.")
                : Optional.empty();
    }

    /** Where frames were lost, and the work alone leaves the host next to no time. */
    public static Optional<String> onLoad(Counters counters, double fullLoadRateHz, double rateHz) {
        if (!(isBehind(counters) && rateHz > FULL * fullLoadRateHz)) {
            return Optional.empty();
        }
        double holdsHz =
                new BigDecimal(COMFORTABLE * fullLoadRateHz, new MathContext(2, RoundingMode.DOWN)).doubleValue();
        return Optional.of("This host cannot keep up with " + Table.hertz(rateHz, "S/s") + ": the work takes "
                + Math.round(100 * rateHz / fullLoadRateHz) + "% of its time. With these frames it could hold about "
                + Table.hertz(holdsHz, "S/s") + "; lower radio.rate, or use fewer antennas.");
    }

    private static boolean isBehind(Counters counters) {
        return counters.get(Counter.LATE_PACKETS) + counters.get(Counter.UNDERFLOWS) + counters.get(Counter.OVERFLOWS)
                > 0;
    }

    /** Why calibrations have failed, and what to change. */
    public static String onCalibration(Counters counters) {
        boolean found = counters.get(Counter.CALIBRATIONS) > 0;
        // A late pilot is not heard, and the level then rises until one clips.
        if (counters.get(Counter.LATE_PACKETS) > counters.get(Counter.CALIBRATIONS_FAILED)) {
            return "the host was behind the radio, so its pilots were probably late; the cure is that for late frames";
        }
        if (counters.get(Counter.CALIBRATIONS_CLIPPED) > 0) {
            return "the pilots overloaded a receiver" + (found ? " until their level had come down" : "")
                    + "; lower usrp.rx_gain or usrp.tx_gain";
        }
        return found
                ? "a pilot was too weak, or something else was heard with it; if it keeps happening, raise the gains"
                : "the antennas do not all hear each other, even at the highest level; raise the gains, check"
                        + " the ports, and leave usrp.tx_advance at 0";
    }

    /** A line for each kind of trouble that a relay has counted. */
    public static List<String> on(Counters counters, RunFacts facts) {
        // The testbed's terminals never finish.
        return on(
                counters,
                facts.frame(),
                facts.testbed() == null ? facts.unheard().afterAnUnbrokenLink() : 0,
                facts.algorithms().beamformerName().map(Advice::causesWith).orElse(Map.of()));
    }

    /** The same for a terminal. */
    static List<String> on(Counters counters) {
        return on(counters, Frame.continuous(), 0, Map.of());
    }

    /** What reads otherwise with a user's beamformer. */
    private static Map<Counter, String> causesWith(String beamformer) {
        return Map.of(
                Counter.SOLVES_WITHOUT_MATRIX,
                beamformer + " gave no matrix, or had not answered yet, or its matrix was muted for its power.",
                Counter.SOLVES_LIMITED,
                "they, or the matrix of " + beamformer
                        + ", did not fit the power limit. Lower link.target_db, or raise the transmit"
                        + " gain or limit.max_power.");
    }

    private static List<String> on(
            Counters counters, Frame frame, long framesAfterLeaving, Map<Counter, String> otherCauses) {
        List<String> lines = new ArrayList<>();
        for (Trouble trouble : TROUBLES) {
            if (counters.get(trouble.counter()) > 0) {
                lines.add(trouble.name() + " (" + counters.get(trouble.counter()) + "): "
                        + otherCauses.getOrDefault(trouble.counter(), trouble.causeAndCure()));
            }
        }
        if (counters.get(Counter.CALIBRATIONS_FAILED) > 0) {
            lines.add("Failed calibrations (" + counters.get(Counter.CALIBRATIONS_FAILED) + "): "
                    + onCalibration(counters) + ".");
        }
        long unheard = counters.get(Counter.FRAMES_UNHEARD);
        if (framesAfterLeaving > 0 && frame.sounding() != Frame.Sounding.NONE) {
            lines.add("Frames without payload (" + unheard + "): the last " + framesAfterLeaving
                    + " came after a terminal had fallen silent, as it does when it has finished.");
        } else if (unheard > 0 && frame.sounding() != Frame.Sounding.NONE) {
            String check = frame.hasBeacon()
                    ? "A terminal takes a few frames to find the beacon; if it is more, check its frame and the gains"
                            + (frame.version() > 1
                                    ? "."
                                    : ", and set frame.version = 2 so that it finds its radio's delay.")
                    : "Check its frame and clock, the gains, frame.offset and frame.timing_window.";
            lines.add("Frames without payload (" + unheard + "): terminal 1 was not heard in "
                    + counters.get(Counter.TERMINAL1_UNHEARD) + ", terminal 2 in "
                    + counters.get(Counter.TERMINAL2_UNHEARD) + ". " + check);
        }
        long damaged = counters.get(Counter.FRAMES_DAMAGED);
        boolean explained = Stream.of(
                        Counter.OVERFLOWS,
                        Counter.PACKETS_DROPPED,
                        Counter.RECEIVE_TIMEOUTS,
                        Counter.RECEIVE_ERRORS,
                        Counter.LOCK_LOSSES)
                .anyMatch(counter -> counters.get(counter) > 0);
        if (damaged > 0 && !explained) {
            lines.add("Damaged frames (" + damaged + "): they fall in gaps of the stream, or at its end.");
        }
        return lines;
    }
}
