package org.twrelay.app.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import org.twrelay.LinkStatus;
import org.twrelay.Relay;
import org.twrelay.app.config.Keys;
import org.twrelay.app.config.Settings;
import org.twrelay.app.console.Table;

/**
 * Says which link is how short, why, and what cures it. A link that is short in a tenth of the frames or fewer gets no
 * note.
 */
public final class LinkAdvice {
    private static final double NOTED_OUTAGE = 0.1;
    /** So few reports say less than what the relay hears. */
    private static final int LEAST_REPORTS = 10;

    private static final double WASTEFUL_LEVEL_DB = 1.5;

    private LinkAdvice() {}

    /** A line for each link that is short, and for each terminal whose sounding makes the relay waste power. */
    public static List<String> on(Relay relay, Settings settings) {
        List<String> notes = new ArrayList<>();
        for (int i = 0; i < 2; i++) {
            LinkStatus link = relay.link(i);
            on(link, i + 1, settings).ifPresent(notes::add);
            if (link.payloadLevelDb() > WASTEFUL_LEVEL_DB && !settings.isGiven(Keys.OUTAGE)) {
                notes.add("Terminal " + (2 - i) + "'s payload is " + Table.fixed(link.payloadLevelDb(), 1)
                        + " dB louder than its sounding, so the relay spends that much more than it "
                        + "needs. Send both at one level, and let the transmitter settle first with "
                        + "usrp.lead_zeros.");
            }
        }
        return notes;
    }

    private static Optional<String> on(LinkStatus link, int number, Settings settings) {
        boolean reported = link.reported().frames() >= LEAST_REPORTS;
        LinkStatus.Sinr sinr = reported ? link.reported() : link.expected();
        if (!(sinr.outage() > NOTED_OUTAGE)) {
            return Optional.empty();
        }
        String how = String.format(
                Locale.ROOT,
                "The link to terminal %d is %sshort in %.0f%% of the frames, by %.1f dB on average%s. ",
                number,
                reported ? "" : "probably ",
                100 * sinr.outage(),
                sinr.shortfallDb(),
                reported ? ", as the terminal reports" : "");
        String why = link.causes().isEmpty()
                ? unexplained(link, settings)
                : link.causes().stream()
                        .limit(2)
                        .map(cause -> explain(cause, number, settings))
                        .collect(Collectors.joining(" "));
        return Optional.of(
                how + why + (link.givenUp() ? " More power has not helped, so the loop has stopped raising it." : ""));
    }

    private static String explain(LinkStatus.Cause cause, int number, Settings settings) {
        return switch (cause) {
            case LIMIT ->
                "Its target does not fit the power limit or the uplink's SNR: lower link.target_db, or "
                        + "raise the transmit gains.";
            case MOTION ->
                "The channels change within a frame: "
                        + (settings.get(Keys.PREDICT)
                                ? "they move too fast to predict, so shorten frame.slot or raise radio.rate."
                                : "set array.predict = true, or shorten frame.slot.");
            case BAND ->
                "One matrix does not fit the whole band: "
                        + (settings.get(Keys.DESKEW)
                                ? "lower radio.rate."
                                : "set array.deskew = true if the antennas are skewed, or lower radio.rate.");
            case WEAK_PAYLOAD ->
                "Terminal " + (3 - number)
                        + "'s payload is weaker than its sounding: have it send both at one level, or raise "
                        + "link.margin_db.";
            case DISTORTION ->
                "The radios distort the signal: "
                        + (settings.isGiven(Keys.OUTAGE)
                                ? "lower link.target_db, or raise limit.backoff_db."
                                : "raise link.margin_db, or close the loop with link.outage.");
            case NEAR_FAR ->
                "Terminal " + number
                        + " is far stronger at the relay than its partner, and the radios distort its echo: "
                        + (settings.isGiven(Keys.ECHO_RESIDUAL)
                                ? "raise the far terminal's transmit gain, move the near one away, or lower "
                                        + "link.target_db."
                                : "set link.echo_residual_db, such as to -25.");
            case INTERFERENCE ->
                "Something else transmits in bursts: choose a quieter usrp.frequency, or raise the "
                        + "terminals' transmit gains.";
        };
    }

    private static String unexplained(LinkStatus link, Settings settings) {
        if (link.designed().outage() > NOTED_OUTAGE) {
            return "It is aimed under its target: raise link.margin_db.";
        }
        return "The relay hears no cause, so the downlink may not be what it thinks: check calibration.enabled"
                + (settings.isGiven(Keys.OUTAGE)
                        ? ", and the terminal's gains."
                        : ", and close the loop with link.outage.");
    }
}
