package org.twrelay.bench;

import java.util.List;
import java.util.SplittableRandom;
import org.twrelay.RelayOptions;
import org.twrelay.app.console.Table;

/** The whole pipeline from memory to memory, beside GNU Radio flowgraphs with fixed weights. */
final class RingComparison {
    private static final int ANTENNAS = 4;
    private static final int ROUNDS = 9;
    private static final long ROUND_SAMPLES = 100_000_000;
    private static final double TRIAL_SECONDS = 0.5;
    private static final double ROUND_SECONDS = 1.5;

    private static final List<String> THREADS = List.of("one thread", "a thread a stage");

    private RingComparison() {}

    static Scenario plain(int antennas) {
        return new Scenario("sim", "radio.antennas=" + antennas);
    }

    /** A shipped profile for four antennas, in the plain ring's slots, with the chains of the simulated lab. */
    static Scenario radioProfile(double skewSamples) {
        return new Scenario(
                "usrp-n310",
                "radio.rate=25e6",
                "frame.slot=4096",
                "frame.guard=256",
                "sim.coherence_frames=1e12",
                "sim.noise_db=-65",
                "sim.relay_gain_db=12",
                "sim.chain_gain_db=1",
                "sim.skew=" + skewSamples,
                "sim.dc_offset=0.001",
                "sim.clock_error_ppm=2");
    }

    /** A new channel of 100 ns at 20 MS/s in each frame. */
    static Scenario filtered() {
        return new Scenario(
                "sim",
                "radio.rate=20e6",
                "frame.slot=16384",
                "frame.timing_window=16",
                "array.taps=" + FilterBenchmark.TAPS,
                "sim.delay_spread=100ns");
    }

    static void run() throws Exception {
        oneMatrix();
        filters();
        Table bySize = new Table().add("M", "MS/s an antenna");
        for (int antennas : List.of(2, 8, 16, 64)) {
            Scenario scenario = plain(antennas);
            Figure.Round round = () -> scenario.rate(scenario.options(), 2 * ROUND_SAMPLES / antennas);
            bySize.add(antennas, warmedInTurn(List.of(round)).get(0));
        }
        Tools.print("The plain ring by number of antennas", bySize);
    }

    private static void oneMatrix() throws Exception {
        Scenario plain = plain(ANTENNAS);
        Scenario skewed = radioProfile(0.5);
        Scenario aligned = radioProfile(0);
        Flowgraph.Trial trial = graph -> graph.rateInMemory(TRIAL_SECONDS);
        Flowgraph matrix =
                Flowgraph.tuned(ANTENNAS, 1, Problems.gaussian(ANTENNAS * ANTENNAS, new SplittableRandom(1)), trial);
        Flowgraph deskewing = DeskewingPeer.tuned(skewed, trial);
        for (String kernel : Tools.kernels()) {
            List<Figure> rates = warmedInTurn(List.of(
                    () -> deskewing.rateInMemory(ROUND_SECONDS),
                    round(skewed, kernel, false, ROUND_SAMPLES),
                    round(skewed, kernel, true, ROUND_SAMPLES),
                    () -> matrix.rateInMemory(ROUND_SECONDS),
                    round(plain, kernel, false, ROUND_SAMPLES),
                    round(plain, kernel, true, ROUND_SAMPLES),
                    round(aligned, kernel, false, ROUND_SAMPLES)));
            Table table = new Table();
            addRows(
                    table,
                    "the same work, " + deskewing.filters() + ", " + deskewing.buffers(),
                    "a radio's profile",
                    rates);
            addRows(table, "one fixed matrix, " + matrix.buffers(), "plain", rates.subList(3, 6));
            table.add(
                    "the profile without skew, over plain",
                    rates.get(6),
                    rates.get(6).over(rates.get(4)).asRatio());
            Tools.print(
                    "The ring at M = 4 on " + kernel + ", estimating and solving every 4,096 samples, MS/s an antenna",
                    table);
        }
    }

    /** The first rate is the flowgraph's, and the next two the ring's. */
    private static void addRows(Table table, String peer, String ring, List<Figure> rates) {
        table.add("GNU Radio, " + peer, rates.get(0));
        for (int k = 0; k < THREADS.size(); k++) {
            Figure rate = rates.get(1 + k);
            table.add(
                    ring + ", " + THREADS.get(k), rate, rate.over(rates.get(0)).asRatio());
        }
    }

    private static void filters() throws Exception {
        Flowgraph peer = Flowgraph.tuned(
                ANTENNAS, FilterBenchmark.TAPS, FilterBenchmark.weights(), graph -> graph.rateInMemory(TRIAL_SECONDS));
        Scenario filtered = filtered();
        for (String kernel : Tools.kernels()) {
            List<Figure> rates = warmedInTurn(List.of(
                    () -> peer.rateInMemory(ROUND_SECONDS),
                    round(filtered, kernel, false, ROUND_SAMPLES / 2),
                    round(filtered, kernel, true, ROUND_SAMPLES / 2)));
            Table table = new Table();
            addRows(table, "16 fixed filters, " + peer.filters() + ", " + peer.buffers(), "33 taps", rates);
            Tools.print(
                    "The ring at M = 4 on " + kernel + ", designing 33 taps every 16,384 samples, MS/s an antenna",
                    table);
        }
    }

    /** The flowgraphs use every core, and a relay does so by default only from six cores up. Both ways are measured. */
    private static Figure.Round round(Scenario scenario, String kernel, boolean dedicated, long samples) {
        RelayOptions.Threading threading = dedicated ? RelayOptions.Threading.DEDICATED : RelayOptions.Threading.SHARED;
        return () -> scenario.rate(
                scenario.options().kernel(kernel).threading(threading, RelayOptions.Waiting.BACKOFF), samples);
    }

    private static List<Figure> warmedInTurn(List<Figure.Round> rivals) throws Exception {
        for (Figure.Round rival : rivals) {
            rival.run();
        }
        return Figure.inTurn(ROUNDS, rivals);
    }
}
