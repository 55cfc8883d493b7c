package org.twrelay.bench;

import java.util.List;
import java.util.SplittableRandom;
import org.twrelay.RelayOptions;
import org.twrelay.app.console.Table;

/** The whole pipeline from memory to memory, beside GNU Radio flowgraphs with fixed weights. */
final class RingComparison {
    private static final int ANTENNAS = 4;
    private static final long ROUND_SAMPLES = 100_000_000;
    private static final double TRIAL_SECONDS = 0.5;
    private static final double ROUND_SECONDS = 1.5;

    private static final List<String> THREADS = List.of("one thread", "a thread a stage");

    private RingComparison() {}

    static Scenario plain(int antennas) {
        return new Scenario("sim", "radio.antennas=" + antennas);
    }

    /** A shipped profile for four antennas, in the plain ring's slots, with the chains of the simulated lab. */
    static Scenario radioProfile() {
        return new Scenario(
                "usrp-n310",
                "radio.rate=25e6",
                "frame.slot=4096",
                "frame.guard=256",
                "sim.coherence_frames=1e12",
                "sim.noise_db=-65",
                "sim.relay_gain_db=12",
                "sim.chain_gain_db=1",
                "sim.skew=0.5",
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
        Flowgraph peer = Flowgraph.tuned(
                ANTENNAS,
                1,
                Problems.gaussian(ANTENNAS * ANTENNAS, new SplittableRandom(1)),
                graph -> graph.rateInMemory(TRIAL_SECONDS));
        Scenario plain = plain(ANTENNAS);
        Scenario radio = radioProfile();
        for (String kernel : Tools.kernels()) {
            List<Figure> rates = warmedInTurn(List.of(
                    () -> peer.rateInMemory(ROUND_SECONDS),
                    round(plain, kernel, false, ROUND_SAMPLES),
                    round(radio, kernel, false, ROUND_SAMPLES / 2),
                    round(plain, kernel, true, ROUND_SAMPLES),
                    round(radio, kernel, true, ROUND_SAMPLES / 2)));
            Table table = new Table().add("GNU Radio, one fixed matrix, " + peer.buffers(), rates.get(0));
            for (int k = 0; k < THREADS.size(); k++) {
                Figure plainRate = rates.get(1 + 2 * k);
                Figure radioRate = rates.get(2 + 2 * k);
                Figure peerRate = rates.get(0);
                table.add(
                        "plain, " + THREADS.get(k),
                        plainRate,
                        plainRate.over(peerRate).against(4));
                table.add("a radio's profile, " + THREADS.get(k), radioRate, "x " + radioRate.over(peerRate));
                table.add("  over the plain ring", "", radioRate.over(plainRate).against(0.5));
            }
            Tools.print(
                    "The ring at M = 4 on " + kernel + ", estimating and solving every 4,096 samples, MS/s an antenna",
                    table);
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
            Table table = new Table().add("GNU Radio, 16 fixed filters, " + peer.buffers(), rates.get(0));
            for (int k = 0; k < THREADS.size(); k++) {
                Figure rate = rates.get(1 + k);
                table.add(THREADS.get(k), rate, rate.over(rates.get(0)).against(4));
            }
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
        return Figure.inTurn(rivals);
    }
}
