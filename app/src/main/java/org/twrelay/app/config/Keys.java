package org.twrelay.app.config;

import static org.twrelay.app.config.Values.choice;
import static org.twrelay.app.config.Values.count;
import static org.twrelay.app.config.Values.decibels;
import static org.twrelay.app.config.Values.list;
import static org.twrelay.app.config.Values.number;
import static org.twrelay.app.config.Values.pair;
import static org.twrelay.app.config.Values.positive;
import static org.twrelay.app.config.Values.whole;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.twrelay.Frame;
import org.twrelay.RelayOptions;
import org.twrelay.SampleFormat;
import org.twrelay.app.text.Numbers;
import org.twrelay.bridge.Modulation;
import org.twrelay.solver.Method;
import org.twrelay.solver.Problem;
import org.twrelay.solver.Solver;

/** Every setting. docs/settings.md explains them, and a test keeps the two in step. */
public final class Keys {
    private static final Map<String, Setting<?>> BY_KEY = new LinkedHashMap<>();

    public static final Setting<String> RADIO_TYPE = add("radio.type", "sim", choice("sim", "usrp"));
    public static final Setting<Integer> ANTENNAS = add("radio.antennas", 4, whole(1, Problem.MAX_ANTENNAS));
    public static final Setting<Double> RATE = add("radio.rate", 1e6, number(Numbers::hertz, 1, 1e12));
    public static final Setting<SampleFormat> FORMAT =
            add("radio.format", SampleFormat.CF32, choice(SampleFormat.values()));

    public static final Setting<Integer> SLOT = add("frame.slot", 4096, whole(1, Frame.MAX_SLOT_SAMPLES));
    public static final Setting<Integer> GUARD = add("frame.guard", 256, whole(0, Frame.MAX_SLOT_SAMPLES));
    public static final Setting<String> SOUNDING = add("frame.sounding", "pilot", choice("pilot", "blind"));
    public static final Setting<List<Integer>> QUIET = add("frame.quiet", null, Values::window);
    public static final Setting<List<Integer>> SOUNDING1 = add("frame.sounding1", null, Values::window);
    public static final Setting<List<Integer>> SOUNDING2 = add("frame.sounding2", null, Values::window);
    public static final Setting<Integer> TIMING_WINDOW =
            add("frame.timing_window", 8, whole(0, Frame.MAX_TIMING_WINDOW));
    public static final Setting<Boolean> BEACON = add("frame.beacon", false, Values::truth);
    public static final Setting<Double> BEACON_LEVEL = add("frame.beacon_level_db", -14.0, decibels(-100, 0));
    public static final Setting<Long> OFFSET = add("frame.offset", null, count(-(1L << 61), 1L << 61));

    public static final Setting<List<Double>> TARGET =
            add("link.target_db", List.of(10.0, 10.0), pair(decibels(-100, 100)));
    public static final Setting<Double> MARGIN = add("link.margin_db", 0.0, decibels(-30, 30));
    public static final Setting<List<Double>> POWER = add("link.power", List.of(1.0, 1.0), pair(positive()));
    public static final Setting<List<Double>> NOISE = add("link.noise", null, pair(positive()));
    public static final Setting<Double> RELAY_NOISE = add("link.noise_relay", 0.001, positive());

    public static final Setting<Method> METHOD = add("solver.method", Method.EXACT, choice(Method.values()));
    public static final Setting<Integer> STEPS = add("solver.steps", Solver.DEFAULT_STEPS, whole(1, 100_000));

    public static final Setting<Double> MAX_POWER = add("limit.max_power", null, positive());
    public static final Setting<String> OVER_LIMIT = add("limit.over_limit", "lower", choice("lower", "mute"));
    public static final Setting<Double> BACKOFF = add("limit.backoff_db", 12.0, decibels(0, 100));

    public static final Setting<Boolean> WHITEN = add("array.whiten", true, Values::truth);
    public static final Setting<Boolean> DESKEW = add("array.deskew", false, Values::truth);
    public static final Setting<Boolean> REMOVE_DC = add("array.remove_dc", false, Values::truth);
    public static final Setting<Double> LEAST_SNR = add("array.least_snr_db", 0.0, decibels(-100, 100));

    public static final Setting<Boolean> CALIBRATE = add("calibration.enabled", false, Values::truth);
    public static final Setting<Double> CALIBRATION_INTERVAL =
            add("calibration.interval", 10.0, number(Numbers::seconds, 0, 1e9));
    public static final Setting<Double> CALIBRATION_LEVEL = add("calibration.level_db", -18.0, decibels(-100, 0));
    public static final Setting<Path> CALIBRATION_FILE = add("calibration.file", null, Values::path);

    public static final Setting<String> KERNEL =
            add("pipeline.kernel", "auto", choice("auto", "avx512", "avx2", "neon", "portable", "java"));
    public static final Setting<Integer> BLOCK = add("pipeline.block", null, whole(16, Frame.MAX_SLOT_SAMPLES));
    public static final Setting<RelayOptions.Threading> THREADS =
            add("pipeline.threads", RelayOptions.Threading.AUTO, choice(RelayOptions.Threading.values()));
    public static final Setting<RelayOptions.Waiting> WAIT =
            add("pipeline.wait", RelayOptions.Waiting.BACKOFF, choice(RelayOptions.Waiting.values()));
    public static final Setting<List<Integer>> CORES = add("pipeline.cores", List.of(), list(whole(0, 1023)));
    public static final Setting<Integer> PRIORITY = add("pipeline.priority", null, whole(0, 99));
    public static final Setting<Integer> WARM_UP = add("pipeline.warm_up_frames", null, whole(0, 1_000_000));

    public static final Setting<Modulation> MODULATION =
            add("terminal.modulation", Modulation.QPSK, choice(Modulation.values()));

    public static final Setting<Long> SEED = add("sim.seed", 1L, count(Long.MIN_VALUE, Long.MAX_VALUE));
    public static final Setting<Boolean> PACED = add("sim.paced", false, Values::truth);
    public static final Setting<Double> SIM_SNR = add("sim.snr_db", 30.0, decibels(-50, 100));
    public static final Setting<Double> SIM_NOISE = add("sim.noise_db", -55.0, decibels(-140, 0));
    public static final Setting<Double> COHERENCE = add("sim.coherence_frames", 0.0, number(Numbers::plain, 0, 1e12));
    public static final Setting<Path> SIM_CHANNELS = add("sim.channels", null, Values::path);
    public static final Setting<Double> INTERFERER = add("sim.interferer_db", null, decibels(-50, 100));
    public static final Setting<Integer> SILENT_TERMINAL = add("sim.silent_terminal", 0, whole(0, 2));
    public static final Setting<Double> CHAIN_GAIN = add("sim.chain_gain_db", 0.0, decibels(0, 20));
    public static final Setting<Double> SKEW = add("sim.skew", 0.0, number(Numbers::plain, 0, 10));
    public static final Setting<Double> NOISE_SPREAD = add("sim.noise_spread_db", 0.0, decibels(0, 60));
    public static final Setting<Double> DC_OFFSET = add("sim.dc_offset", 0.0, number(Numbers::plain, 0, 0.5));
    public static final Setting<Double> CLOCK_ERROR = add("sim.clock_error_ppm", 0.0, number(Numbers::plain, 0, 100));
    public static final Setting<Double> CARRIER = add("sim.carrier", 2.4e9, number(Numbers::hertz, 0, 1e12));
    public static final Setting<Integer> BITS = add("sim.converter_bits", 0, whole(0, 24));

    public static final Setting<String> USRP_ARGS = add("usrp.args", "", Values::text);
    public static final Setting<String> LIBRARY = add("usrp.library", "", Values::text);
    public static final Setting<List<Integer>> CHANNELS = add("usrp.channels", null, list(whole(0, 1023)));
    public static final Setting<String> SUBDEV = add("usrp.subdev", "", Values::text);
    public static final Setting<String> RX_PORT = add("usrp.rx_port", "TX/RX", Values::text);
    public static final Setting<String> TX_PORT = add("usrp.tx_port", "TX/RX", Values::text);
    public static final Setting<String> LOOPBACK_PORT = add("usrp.loopback_port", "RX2", Values::text);
    public static final Setting<Double> FREQUENCY = add("usrp.frequency", null, number(Numbers::hertz, 1e3, 1e12));
    public static final Setting<Double> RX_GAIN = add("usrp.rx_gain", null, decibels(-100, 200));
    public static final Setting<Double> TX_GAIN = add("usrp.tx_gain", null, decibels(-100, 200));
    public static final Setting<Double> BANDWIDTH = add("usrp.bandwidth", null, number(Numbers::hertz, 1, 1e12));
    public static final Setting<String> CLOCK_SOURCE = add("usrp.clock_source", "internal", Values::text);
    public static final Setting<String> TIME_SOURCE = add("usrp.time_source", "internal", Values::text);
    public static final Setting<Boolean> TIMED_TUNING = add("usrp.timed_tuning", true, Values::truth);
    public static final Setting<Integer> TX_ADVANCE = add("usrp.tx_advance", 0, whole(0, 10_000));
    public static final Setting<Integer> LEAD_ZEROS = add("usrp.lead_zeros", 0, whole(0, 10_000));
    public static final Setting<Integer> TAIL_ZEROS = add("usrp.tail_zeros", 0, whole(0, 10_000));
    public static final Setting<Integer> PACKET_SAMPLES = add("usrp.packet_samples", 0, whole(0, 100_000));
    public static final Setting<Boolean> VIRTUAL_TERMINALS = add("usrp.virtual_terminals", false, Values::truth);

    private Keys() {}

    /** By key, in the order of the documentation. */
    public static Map<String, Setting<?>> all() {
        return Collections.unmodifiableMap(BY_KEY);
    }

    private static <T> Setting<T> add(String key, @Nullable T fallback, Function<JsonNode, T> parser) {
        Setting<T> setting = new Setting<>(key, fallback, parser);
        BY_KEY.put(key, setting);
        return setting;
    }
}
