package org.twrelay.app.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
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
    /** Twice the 5% that the shipped profiles aim at, so that chance raises no note. */
    private static final double NOTED_OUTAGE = 0.1;
    /** So few reports say less than what the relay hears. */
    private static final int LEAST_REPORTS = 10;

    /** 40% more power than is needed. A lower figure would name more runs, with less to gain. */
    private static final double WASTEFUL_LEVEL_DB = 1.5;

    /** The delay spreads that 33 and 65 taps serve, as the relay measures them. */
    private static final double USUAL_SPREAD_SAMPLES = 3.2;

    private static final double WIDE_SPREAD_SAMPLES = 5;
    /** The most that array.taps takes. */
    private static final int LONGEST_FILTER = 127;

    private LinkAdvice() {}

    /** A line for each link that is short, and for each terminal whose sounding makes the relay waste power. */
    public static List<String> on(Relay relay, RunFacts facts) {
        Settings settings = facts.settings();
        List<String> notes = new ArrayList<>();
        for (int i = 0; i < 2; i++) {
            LinkStatus link = relay.link(i);
            on(link, i + 1, settings, blame(link, relay, facts)).ifPresent(notes::add);
            onLoop(link, i + 1).ifPresent(notes::add);
            if (link.payloadLevelDb() > WASTEFUL_LEVEL_DB && !settings.isGiven(Keys.OUTAGE)) {
                notes.add("Terminal " + (2 - i) + "'s payload is " + Table.fixed(link.payloadLevelDb(), 1)
                        + " dB louder than its sounding, so the relay spends that much more than it "
                        + "needs. Send both at one level, and let the transmitter settle first with "
                        + "usrp.lead_zeros.");
            }
        }
        // A closed loop hides a band that is not flat behind more power, so no link is short.
        boolean paidFor = IntStream.range(0, 2)
                .mapToObj(relay::link)
                .anyMatch(link ->
                        link.correctionDb() > WASTEFUL_LEVEL_DB && link.causes().indexOf(LinkStatus.Cause.BAND) == 0);
        if (notes.isEmpty() && paidFor) {
            notes.add("The loop holds the targets only with more power. " + explainBand(relay.link(0), settings));
        }
        return notes;
    }

    /** Where a user's matrices miss the target in the model already, no setting of the relay's is the cure. */
    private static Optional<String> blame(LinkStatus link, Relay relay, RunFacts facts) {
        if (!(link.designed().outage() > NOTED_OUTAGE) || link.causes().contains(LinkStatus.Cause.LIMIT)) {
            return Optional.empty();
        }
        return facts.algorithms()
                .beamformerName()
                .map(name -> relay.weightsAgeFrames().getCount() > 0
                        ? "The matrices of " + name
                                + " miss its target in the model by the time that they are used. Where the channels "
                                + "move that fast, only Java code that runs within the frame can follow."
                        : "The matrices of " + name + " miss its target in the model.");
    }

    private static Optional<String> on(LinkStatus link, int number, Settings settings, Optional<String> blame) {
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
                        .map(cause -> explain(cause, link, number, settings))
                        .collect(Collectors.joining(" "));
        return Optional.of(how
                + blame.orElse(why)
                + (link.givenUp() ? " More power has not helped, so the loop has stopped raising it." : ""));
    }

    /** The loop creeps away from either end and steps back, so it is taken to be there within a step of 0.4 dB. */
    private static Optional<String> onLoop(LinkStatus link, int number) {
        if (Math.abs(link.correctionDb()) < LinkStatus.MOST_CORRECTION_DB - 0.5) {
            return Optional.empty();
        }
        return Optional.of("The loop for terminal " + number + " is at the end of its range, "
                + Table.fixed(LinkStatus.MOST_CORRECTION_DB, 0)
                + (link.correctionDb() > 0
                        ? " dB over the model. If the link needs more, raise link.margin_db."
                        : " dB under the model, so the relay may spend more than it needs. Lower link.margin_db."));
    }

    private static String explain(LinkStatus.Cause cause, LinkStatus link, int number, Settings settings) {
        return switch (cause) {
            case LIMIT ->
                "Its target does not fit the power limit or the uplink's SNR: lower link.target_db, or "
                        + "raise the transmit gains.";
            case MOTION ->
                "The channels change within a frame: "
                        + (settings.get(Keys.PREDICT)
                                ? "they move too fast to predict, so shorten frame.slot or raise radio.rate."
                                : "set array.predict = true, or shorten frame.slot.");
            case BAND -> explainBand(link, settings);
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
                "Something else transmits in the band: choose a quieter usrp.frequency, or raise the "
                        + "terminals' transmit gains.";
        };
    }

    private static String explainBand(LinkStatus link, Settings settings) {
        int taps = settings.get(Keys.TAPS);
        if (taps > 1) {
            return "The filter cannot follow the channels across the band: "
                    + (taps < LONGEST_FILTER
                            ? "set array.taps = " + Math.min(LONGEST_FILTER, 2 * taps - 1) + ", or "
                            : "")
                    + "lower radio.rate.";
        }
        int suited = link.spreadSamples() > WIDE_SPREAD_SAMPLES
                ? LONGEST_FILTER
                : link.spreadSamples() > USUAL_SPREAD_SAMPLES ? 65 : 33;
        return "One matrix does not fit the whole band: set array.taps = " + suited
                + (settings.get(Keys.SOUNDING).equals("blind") ? ", with frame.sounding = \"known\"" : "")
                + (settings.get(Keys.DESKEW)
                        ? "."
                        : ". If the antennas are only skewed, array.deskew = true is enough.");
    }

    private static String unexplained(LinkStatus link, Settings settings) {
        if (link.designed().outage() > NOTED_OUTAGE) {
            return "It is aimed under its target: raise link.margin_db.";
        }
        return "The relay does not know why. It cannot hear the downlink, so check calibration.enabled"
                + (settings.isGiven(Keys.OUTAGE)
                        ? ", and the terminal's gains."
                        : ", and close the loop with link.outage.");
    }
}
