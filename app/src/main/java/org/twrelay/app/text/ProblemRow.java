package org.twrelay.app.text;

import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.dsp.Decibels;
import org.twrelay.solver.Problem;

/**
 * One problem of a file, with its gaps filled from the defaults. Its arrays are its own and are not changed.
 *
 * @param sample from which sample of a recording the row holds, or -1
 * @param channels h1 and h2, and perhaps g1 and g2
 * @param flaw why the row cannot be solved, with the cure. A solver finds such a row invalid.
 */
public record ProblemRow(
        String name, long line, long sample, List<double[]> channels, Link link, Optional<String> flaw) {
    /**
     * What a problem may leave out, with the targets in dB. A terminal noise of NaN means the relay's, and an echo
     * residual of minus infinity none.
     */
    public record Link(
            double p1,
            double p2,
            double relayNoise,
            double noise1,
            double noise2,
            double sinr1Db,
            double sinr2Db,
            double echo1Db,
            double echo2Db) {
        private double noise(double given) {
            return Double.isNaN(given) ? relayNoise : given;
        }
    }

    /** No link is near it, so a larger target was meant as a linear one. */
    private static final double LARGEST_DB = 300;

    /** Throws {@link IllegalArgumentException}, with the cause and the cure, if the channels have no usable lengths. */
    ProblemRow(String name, long line, long sample, double[][] channels, Link link) {
        this(name, line, sample, List.of(channels), link, Optional.ofNullable(flawOf(channels, link)));
        if (antennas() < 1 || antennas() > Problem.MAX_ANTENNAS) {
            throw new IllegalArgumentException("h1 has " + antennas() + " antennas; give 1 to " + Problem.MAX_ANTENNAS);
        }
        for (int k = 0; k < channels.length; k++) {

            if (channels[k].length != channels[0].length) {
                throw new IllegalArgumentException(channelName(k) + " has " + channels[k].length / 2
                        + " antennas and h1 has " + antennas() + "; give them the same number");
            }
        }
    }

    private static @Nullable String flawOf(double[][] channels, Link link) {
        for (int k = 0; k < channels.length; k++) {
            double energy = ComplexVectors.energy(channels[k]);
            if (!(energy > 1e-200 && energy < 1e200)) {
                return channelName(k) + " is zero or not finite; give the terminal a channel";
            }
        }
        if (!DoubleStream.of(link.p1, link.p2, link.relayNoise, link.noise(link.noise1), link.noise(link.noise2))
                .allMatch(value -> value > 0 && Double.isFinite(value))) {
            return "a power or a noise is not above 0; they are linear, not in dB";
        } else if (!(Math.abs(link.sinr1Db) <= LARGEST_DB && Math.abs(link.sinr2Db) <= LARGEST_DB)) {
            return "a target is not between -300 and 300; they are in dB, not linear";
        }
        return link.echo1Db <= 0 && link.echo2Db <= 0
                ? null
                : "an echo residual is above 0 dB; give the share that is left, such as -25";
    }

    /** The channels come in the order h1, h2, g1, g2. */
    static String channelName(int k) {
        return (k < 2 ? "h" : "g") + (k % 2 + 1);
    }

    public int antennas() {
        return channels.get(0).length / 2;
    }

    public double[][] uplink() {
        return new double[][] {channels.get(0), channels.get(1)};
    }

    /** Allocates nothing, so the receive stage may call it. */
    public void writeTo(Problem problem, double margin) {
        problem.setChannels(channels.get(0), channels.get(1));
        if (channels.size() > 2) {
            problem.setDownlink(channels.get(2), channels.get(3));
        }
        problem.setPowers(link.p1, link.p2)
                .setRelayNoise(link.relayNoise)
                .setEchoResiduals(Decibels.toPower(link.echo1Db), Decibels.toPower(link.echo2Db))
                .setTerminalNoises(link.noise(link.noise1), link.noise(link.noise2))
                .setTargets(margin * Decibels.toPower(link.sinr1Db), margin * Decibels.toPower(link.sinr2Db));
        if (flaw.isPresent()) {
            problem.setRelayNoise(Double.NaN);
        }
    }
}
