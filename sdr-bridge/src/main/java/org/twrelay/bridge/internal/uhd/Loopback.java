package org.twrelay.bridge.internal.uhd;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.twrelay.Radio;
import org.twrelay.SampleBlock;
import org.twrelay.internal.dsp.Decibels;
import org.twrelay.internal.kernel.SkewFilter;

/**
 * The measurements with cables: each channel's response, the shortest lead time, and a known matrix. One thread owns
 * it.
 */
public final class Loopback {
    /** A choice: a cable with less is not good enough to judge anything else by. */
    public static final double LEAST_SNR_DB = 15;

    /** What skew correction takes out, either way. */
    public static final double MOST_DELAY_SPREAD_SAMPLES = 2.0 * SkewFilter.MAX_SKEW_SAMPLES;

    /** A choice: more rounds show a slower wander, and each takes a lead for every antenna. */
    private static final int ROUNDS = 8;
    /** Over the longest lead that is tried, so that the cables can be measured on any host. */
    private static final double SAFE_LEAD_SECONDS = 0.03;
    /** Steps of at most two, from faster than any link to slower than any usable host. */
    private static final double[] LEADS_US = {50, 100, 200, 300, 500, 750, 1000, 1500, 2000, 3000, 5000, 10_000, 20_000
    };
    /** A choice: a lead at which one burst in five is late passes once in a hundred tries. */
    private static final int BURSTS_PER_LEAD = 20;

    /**
     * One channel's cable, averaged over the rounds.
     *
     * @param wanderDegrees the furthest that a round's phase was from the mean
     * @param loudest the receiver that heard this transmitter best
     */
    public record Channel(
            int number,
            double delaySamples,
            double gainDb,
            double phaseDegrees,
            double wanderDegrees,
            double snrDb,
            double crosstalkDb,
            int loudest) {}

    /**
     * How A·y came back on one antenna, against how the pilot did through the same cable.
     *
     * @param gainError the size of the difference in complex gain, relative to the pilot's
     */
    public record Echo(double gainError, double delayErrorSamples, double snrDb) {}

    /** Each antenna's own, once measured. */
    private final List<ChannelResponse> cables = new ArrayList<>();

    private final Radio radio;
    private final ChannelSounder sounder;

    /** Starts the radio, which must have a transmit stream for each antenna. */
    public Loopback(Radio radio) {
        this.radio = radio;
        sounder = new ChannelSounder(radio);
    }

    /** After {@link #measure}: an echo for each antenna from a real relay, or none if no frame could be relayed. */
    public List<Echo> relayKnownMatrix(String kernel) {
        List<ChannelResponse> back = new MatrixCheck(radio).run(kernel);
        return IntStream.range(0, back.size())
                .mapToObj(m -> new Echo(
                        back.get(m).differenceFrom(cables.get(m)),
                        back.get(m).delaySamples() - cables.get(m).delaySamples(),
                        Decibels.of(back.get(m).snr())))
                .toList();
    }

    /** Takes UHD's number for each antenna's channel. */
    public List<Channel> measure(List<Integer> numbers) {
        int antennas = numbers.size();
        ChannelResponse[][][] heard = new ChannelResponse[antennas][antennas][ROUNDS];
        for (int round = 0; round < ROUNDS; round++) {
            for (int from = 0; from < antennas; from++) {
                SampleBlock capture = sounder.echo(from, SAFE_LEAD_SECONDS);
                for (int to = 0; to < antennas; to++) {
                    heard[from][to][round] = sounder.response(capture, to);
                }
            }
        }
        List<Channel> channels = new ArrayList<>();
        cables.clear();
        for (int from = 0; from < antennas; from++) {
            List<ChannelResponse> means =
                    Stream.of(heard[from]).map(Loopback::mean).toList();
            ChannelResponse own = means.get(from);
            double wander = Stream.of(heard[from][from])
                    .mapToDouble(round -> Math.abs(Math.IEEEremainder(round.phaseDegrees() - own.phaseDegrees(), 360)))
                    .max()
                    .orElseThrow();
            double leakDb = means.stream()
                    .filter(other -> !other.equals(own))
                    .mapToDouble(ChannelResponse::gainDb)
                    .max()
                    .orElse(Double.NaN);
            ChannelResponse loudest = Collections.max(means, Comparator.comparingDouble(ChannelResponse::snr));
            int heardOn = Decibels.of(loudest.snr()) < LEAST_SNR_DB ? from : means.indexOf(loudest);
            cables.add(own);
            channels.add(new Channel(
                    numbers.get(from),
                    own.delaySamples(),
                    own.gainDb(),
                    own.phaseDegrees(),
                    wander,
                    Decibels.of(own.snr()),
                    leakDb - own.gainDb(),
                    numbers.get(heardOn)));
        }
        return channels;
    }

    /**
     * For a radio that receives on its transmit ports: how much weaker, in dB, each antenna hears its neighbour just
     * after a burst of its own. NaN where it does not hear it at all.
     */
    public double[] lossesAfterSendingDb(int gapSamples) {
        int antennas = radio.info().antennas();
        return IntStream.range(0, antennas)
                .mapToDouble(m -> {
                    int neighbour = (m + 1) % antennas;
                    ChannelResponse usual = sounder.response(sounder.echo(neighbour, SAFE_LEAD_SECONDS), m);
                    ChannelResponse after =
                            sounder.response(sounder.echoAfter(m, gapSamples, neighbour, SAFE_LEAD_SECONDS), m);
                    return neighbour != m && usual.snr() > 1 ? usual.gainDb() - after.gainDb() : Double.NaN;
                })
                .toArray();
    }

    /** After {@link #measure} has found good cables. NaN where every lead was late. */
    public double shortestLeadUs() {
        return Arrays.stream(LEADS_US)
                .filter(leadUs ->
                        IntStream.range(0, BURSTS_PER_LEAD).allMatch(burst -> sounder.isOnTime(leadUs / 1e6, cables)))
                .findFirst()
                .orElse(Double.NaN);
    }

    private static ChannelResponse mean(ChannelResponse[] rounds) {
        ToDoubleFunction<ToDoubleFunction<ChannelResponse>> average =
                part -> Stream.of(rounds).mapToDouble(part).sum() / rounds.length;
        return new ChannelResponse(
                average.applyAsDouble(ChannelResponse::delaySamples),
                average.applyAsDouble(ChannelResponse::gainRe),
                average.applyAsDouble(ChannelResponse::gainIm),
                average.applyAsDouble(ChannelResponse::snr));
    }
}
