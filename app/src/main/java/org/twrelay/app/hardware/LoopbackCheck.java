package org.twrelay.app.hardware;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.twrelay.Radio;
import org.twrelay.Relay;
import org.twrelay.app.config.Keys;
import org.twrelay.app.config.Settings;
import org.twrelay.app.config.UsrpKind;
import org.twrelay.app.console.Console;
import org.twrelay.app.console.Table;
import org.twrelay.app.report.Finding;
import org.twrelay.bridge.internal.Json;
import org.twrelay.bridge.internal.uhd.Loopback;
import org.twrelay.bridge.internal.uhd.Response;
import org.twrelay.internal.Decibels;
import org.twrelay.internal.kernel.SkewFilter;

/** Runs the measurements of a {@link Loopback}, and judges them against the profile. */
public final class LoopbackCheck {
    private static final double MOST_CROSSTALK_DB = -20;
    private static final double MOST_WANDER_DEGREES = 5;
    private static final double MOST_DELAY_SPREAD_SAMPLES = 2.0 * SkewFilter.MAX_SKEW_SAMPLES;
    private static final double MOST_MATRIX_ERROR = 0.1;
    private static final double LEAST_MATRIX_SNR_DB = 6;

    /** What was measured, and the verdicts on it. The lead is NaN where every one was late. */
    public static final class Result {
        private final List<Loopback.Channel> channels;
        private final double leadUs;
        private final List<Finding> findings;

        private Result(List<Loopback.Channel> channels, double leadUs, List<Finding> findings) {
            this.channels = channels;
            this.leadUs = leadUs;
            this.findings = findings;
        }

        public List<Finding> findings() {
            return findings;
        }

        public ObjectNode toJson() {
            ObjectNode root = Finding.toJson(findings);
            root.set("shortest_lead_us", Json.number(leadUs));
            ArrayNode entries = root.putArray("channels");
            List<String> keys =
                    List.of("delay_samples", "gain_db", "phase_deg", "phase_wander_deg", "snr_db", "crosstalk_db");
            for (Loopback.Channel channel : channels) {
                ObjectNode entry = entries.addObject().put("channel", channel.number());
                IntStream.range(0, keys.size()).forEach(k -> entry.set(keys.get(k), Json.number(figures(channel)[k])));
            }
            return root;
        }

        public void print(Console console) {
            Table table = new Table()
                    .add(
                            "channel",
                            "delay (samples)",
                            "gain (dB)",
                            "phase (deg)",
                            "wander (deg)",
                            "SNR (dB)",
                            "crosstalk (dB)");
            for (Loopback.Channel channel : channels) {
                Stream<String> cells = Arrays.stream(figures(channel)).mapToObj(figure -> Table.fixed(figure, 2));
                table.add(Stream.concat(Stream.of(Integer.toString(channel.number())), cells)
                        .toArray(String[]::new));
            }
            table.print(console);
            console.out().println();
            Finding.print(findings, console);
        }

        private static double[] figures(Loopback.Channel channel) {
            Response r = channel.response();
            return new double[] {
                r.delaySamples(),
                r.gainDb(),
                r.phaseDegrees(),
                channel.wanderDegrees(),
                Decibels.of(r.snr()),
                channel.crosstalkDb()
            };
        }
    }

    private final Supplier<Radio> opener;
    private final Settings settings;

    public LoopbackCheck(Supplier<Radio> opener, Settings settings) {
        this.opener = opener;
        this.settings = settings;
    }

    public Result run() {
        try (Radio radio = opener.get()) {
            Loopback loopback = new Loopback(radio);
            List<Loopback.Channel> channels = loopback.measure(UsrpKind.channels(settings));
            List<Finding> findings =
                    new ArrayList<>(channels.stream().map(LoopbackCheck::judge).toList());
            boolean cablesGood = Finding.allPass(findings);
            double leadUs = loopback.shortestLeadUs();
            findings.add(judgeLead(leadUs));
            if (cablesGood) {
                findings.add(judgeDelays(channels));
                findings.add(judgeMatrix(loopback.relayKnownMatrix(settings.get(Keys.KERNEL)), channels));
            }
            return new Result(channels, leadUs, findings);
        }
    }

    private static Finding judge(Loopback.Channel channel) {
        String name = "Channel " + channel.number();
        double snrDb = Decibels.of(channel.response().snr());
        if (channel.loudest() != channel.number()) {
            return Finding.require(
                    name,
                    false,
                    "comes back on channel " + channel.loudest(),
                    "swap the cables, or mend usrp.channels");
        } else if (!(snrDb >= Loopback.LEAST_SNR_DB)) {
            return Finding.require(
                    name,
                    false,
                    snrDb > -10 ? "weak or distorted" : "dead",
                    "check its cable and ports; then change usrp.rx_gain until the gain here is between -20 and 6 dB");
        } else if (channel.crosstalkDb() > MOST_CROSSTALK_DB) {
            return Finding.require(
                    name, false, "leaks into another", "tighten the connectors, and take antennas off unused ports");
        }
        return Finding.require(
                name,
                channel.wanderDegrees() <= MOST_WANDER_DEGREES,
                channel.wanderDegrees() <= MOST_WANDER_DEGREES ? "comes back clean and steady" : "its phase wanders",
                "let the radio warm up, and check usrp.clock_source");
    }

    private Finding judgeLead(double leadUs) {
        int block = Math.min(settings.get(Keys.SLOT), settings.find(Keys.BLOCK).orElse(Relay.LIVE_BLOCK_SAMPLES));
        double allowedUs = 1e6 * (settings.get(Keys.SLOT) + settings.get(Keys.GUARD) - block) / settings.get(Keys.RATE);
        return Finding.require(
                "Lead time",
                leadUs <= allowedUs,
                (Double.isNaN(leadUs)
                                ? "every lead up to 20 ms was late"
                                : Table.brief(leadUs) + " us is the shortest that was never late")
                        + "; the frame allows " + Table.fixed(allowedUs, 0) + " us",
                "lengthen frame.slot, lower usrp.packet_samples, or see twrelay doctor");
    }

    private static Finding judgeDelays(List<Loopback.Channel> channels) {
        var delays = channels.stream()
                .mapToDouble(channel -> channel.response().delaySamples())
                .summaryStatistics();
        return Finding.require(
                "Delays",
                delays.getMax() - delays.getMin() <= MOST_DELAY_SPREAD_SAMPLES,
                Table.fixed(delays.getMax() - delays.getMin(), 1) + " samples apart; set usrp.tx_advance = "
                        + Math.max(0, Math.round(delays.getAverage())),
                "that is more than skew correction takes out; use cables of one length, and one time source");
    }

    /** A·y has to come back as the pilot did: through the same cable, so with the same delay and gain. */
    private static Finding judgeMatrix(List<Response> responses, List<Loopback.Channel> channels) {
        double worst = responses.isEmpty() ? Double.POSITIVE_INFINITY : 0;
        boolean inPlace = true;
        for (int m = 0; m < responses.size(); m++) {
            Response cable = channels.get(m).response();
            worst = Math.max(worst, responses.get(m).differenceFrom(cable));
            inPlace &= Math.abs(responses.get(m).delaySamples() - cable.delaySamples()) < 0.5
                    && Decibels.of(responses.get(m).snr()) > LEAST_MATRIX_SNR_DB;
        }
        return Finding.require(
                "Known matrix",
                inPlace && worst < MOST_MATRIX_ERROR,
                responses.isEmpty()
                        ? "no frame was relayed"
                        : "A*y came back " + (inPlace ? "in its slot" : "out of place or in noise") + ", within "
                                + Table.fixed(100 * worst, 2) + "%",
                "change usrp.rx_gain until each gain above is between -10 and 3 dB, and see twrelay doctor");
    }
}
