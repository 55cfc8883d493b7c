package org.twrelay.internal.plan;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.twrelay.Calibration;
import org.twrelay.Frame;
import org.twrelay.Option;
import org.twrelay.RadioInfo;
import org.twrelay.RelayOptions;
import org.twrelay.internal.Require;
import org.twrelay.internal.dsp.Decibels;
import org.twrelay.internal.dsp.FractionalDelay;
import org.twrelay.internal.frame.Waveform;
import org.twrelay.internal.kernel.Kernel;
import org.twrelay.internal.kernel.Kernels;
import org.twrelay.internal.kernel.SkewFilter;
import org.twrelay.internal.kernel.Taps;
import org.twrelay.solver.PowerLimit;
import org.twrelay.solver.Problem;

/**
 * A relay's options, checked against its radio and frame, with the figures that follow from all three. Powers are
 * linear. The options are the plan's own copy and are never changed. Reading one allocates, so the stages read what
 * they need as they are built.
 */
public record Plan(RadioInfo radio, Frame frame, RelayOptions options, Kernel kernel, Band band) {
    public static final int MOST_FILTER_ANTENNAS = Taps.MOST_ANTENNAS;

    /** 256 kB of floats, so that a block and its answer stay in a second-level cache. */
    private static final int CACHED_BLOCK_VALUES = 1 << 15;

    /**
     * The same, but no power of two. Linux caches a write of such a size in one large piece of memory, and passes
     * over the small free ones. Replays then often took twice as long in a virtual machine.
     */
    private static final int STREAM_BLOCK_VALUES = 32_000;

    /** A block's length comes off the deadline, and this keeps that to 6%. */
    private static final int LEAST_BLOCKS_A_SLOT = 16;
    /** Over half of the rate, these are 1/16 apart, which resolves the lags of the shortest fit: 8 to each side. */
    private static final int CHECKED_FREQUENCIES = 8;

    /** Another's pilot may reach to where a radio's filters fall off. This is about one for each lag of its fit. */
    private static final int CHECKED_KNOWN_FREQUENCIES = 32;
    /** Three for the stages, and as many for the driver, the recorder and the rest of the host. */
    private static final int CORES_FOR_DEDICATED_THREADS = 6;

    /** The options that have no meaning without a sounding, unless they are at their defaults. */
    public static final List<Option<RelayOptions, ?>> NEED_A_SOUNDING = List.of(
            RelayOptions.ESTIMATOR,
            RelayOptions.DESKEW,
            RelayOptions.REMOVE_DC,
            RelayOptions.CALIBRATE,
            RelayOptions.CALIBRATION,
            RelayOptions.OUTAGE,
            RelayOptions.SCHEME,
            RelayOptions.PREDICT,
            RelayOptions.WHITEN,
            RelayOptions.LEAST_SNR_DB);

    /**
     * Builds no buffer, so it also serves to check a relay before anything is made for it.
     *
     * @throws IllegalArgumentException if the three do not go together
     */
    public static Plan of(RadioInfo radio, Frame frame, RelayOptions options) {
        int taps = options.get(RelayOptions.TAPS);
        require(
                taps == 1 || frame.hasPilots(),
                "a filter is designed from pilots; use twrelay's or known ones, or one tap");
        require(
                taps == 1 || radio.antennas() <= Taps.MOST_ANTENNAS,
                "a filter takes at most " + Taps.MOST_ANTENNAS + " antennas; use fewer, or one tap");
        Plan plan = new Plan(
                radio,
                frame,
                new RelayOptions(options),
                Kernels.named(options.get(RelayOptions.KERNEL)),
                taps == 1 ? Band.FLAT : Band.of(frame, taps));
        plan.check();
        return plan;
    }

    /** The same relay, solving at other frequencies. */
    public Plan over(Band other) {
        return new Plan(radio, frame, options, kernel, other);
    }

    public <T> T get(Option<RelayOptions, T> option) {
        return options.get(option);
    }

    /** An option in decibels, as a ratio of powers. */
    public double ratio(Option<RelayOptions, Double> option) {
        return Decibels.toPower(get(option));
    }

    public int antennas() {
        return radio.antennas();
    }

    /** On the air, samples saturate and excess power cuts a frame off. */
    public boolean isOnAir() {
        return get(RelayOptions.AS_IF_ON_AIR) || radio.timing() != RadioInfo.Timing.RECORDED;
    }

    /** How much of the start of a slot the estimators need, with room for their searches and the skew filter. */
    public int preambleSamples() {
        int slide = frame.sounding() == Frame.Sounding.PILOT ? 0 : frame.timingWindow();
        return frame.sounding() == Frame.Sounding.NONE
                ? 0
                : Math.min(frame.slotSamples(), frame.soundingWindow(1).end() + slide + SkewFilter.REACH);
    }

    /** From a terminal's sounding to the middle of the uplink's payload. The downlink's is a turn later. */
    public double payloadDelaySamples(int terminal) {
        Frame.Window window = frame.soundingWindow(terminal);
        return (frame.soundingWindow(1).end() + frame.slotSamples() - window.start() - window.end()) / 2.0;
    }

    /** Whether the weights are solved at many frequencies. */
    public boolean isWideband() {
        return band.points() > 1;
    }

    /** Skew is part of the channels that a filter is solved for. */
    public boolean deskews() {
        return get(RelayOptions.DESKEW) && !isWideband();
    }

    /** Whether skew or a DC offset is taken out of what is received. */
    public boolean isCorrected() {
        return deskews() || get(RelayOptions.REMOVE_DC);
    }

    /** Designs what shifts the antennas of a slot by their skews. */
    public FractionalDelay skewInterpolator() {
        return deskews() ? FractionalDelay.over(get(RelayOptions.OCCUPIED_BAND)) : FractionalDelay.NONE;
    }

    /**
     * Where a relay with one matrix checks how flat its channels are, in cycles a sample. Each stands for the same
     * power.
     */
    public double[] checkedFrequencies() {
        if (frame.sounding() == Frame.Sounding.KNOWN && !isWideband()) {
            return Band.of(frame, 1).quantiles(CHECKED_KNOWN_FREQUENCIES);
        }
        // A matched filter folds our own band into half of the rate.
        return IntStream.range(0, frame.hasPilots() && !isWideband() ? CHECKED_FREQUENCIES : 0)
                .mapToDouble(k -> (k + 0.5) / (2 * CHECKED_FREQUENCIES) - 0.25)
                .toArray();
    }

    /** Whether each link is moved by its terminal's reports. */
    public boolean isClosedLoop() {
        return options.find(RelayOptions.OUTAGE).isPresent();
    }

    /** Whether a user's beamformer runs beside the stages. */
    public boolean designsInBackground() {
        return options.isSet(RelayOptions.BEAMFORMER)
                && get(RelayOptions.IN_BACKGROUND)
                && radio.timing() == RadioInfo.Timing.LIVE;
    }

    public boolean calibrates() {
        return get(RelayOptions.CALIBRATE) && antennas() > 1;
    }

    public boolean hasThreadPerStage() {
        return switch (get(RelayOptions.THREADING)) {
            case AUTO -> Runtime.getRuntime().availableProcessors() >= CORES_FOR_DEDICATED_THREADS;
            case SHARED -> false;
            case DEDICATED -> true;
        };
    }

    /** The limit in force, the back-off included. */
    public PowerLimit limit() {
        double perAntenna = isOnAir() ? Decibels.toPower(-get(RelayOptions.BACKOFF_DB)) : Double.POSITIVE_INFINITY;
        double total = Math.min(
                options.find(RelayOptions.MAX_POWER).orElse(Double.POSITIVE_INFINITY), perAntenna * antennas());
        return new PowerLimit(
                total,
                perAntenna,
                get(RelayOptions.OVER_LIMIT) == RelayOptions.OverLimit.MUTE || Double.isInfinite(total));
    }

    public double beaconPower() {
        return withinLimit(ratio(RelayOptions.BEACON_LEVEL_DB));
    }

    public double calibrationPilotPower() {
        return withinLimit(ratio(RelayOptions.CALIBRATION_LEVEL_DB));
    }

    /** Allocates a problem with the terminals' powers, targets and echo residuals. */
    public Problem links() {
        List<Double> targetsDb = get(RelayOptions.TARGETS_DB);
        return new Problem(antennas())
                .setPowers(terminalPower(0), terminalPower(1))
                .setTargets(Decibels.toPower(targetsDb.get(0)), Decibels.toPower(targetsDb.get(1)))
                .setEchoResiduals(echoResidual(0), echoResidual(1));
    }

    public double terminalPower(int terminal) {
        return get(RelayOptions.TERMINAL_POWERS).get(terminal);
    }

    /** NaN where the user has not said. */
    public double terminalNoise(int terminal) {
        return options.find(RelayOptions.TERMINAL_NOISES)
                .map(noises -> noises.get(terminal))
                .orElse(Double.NaN);
    }

    private double echoResidual(int terminal) {
        return options.find(RelayOptions.ECHO_RESIDUALS_DB)
                .map(shares -> Decibels.toPower(shares.get(terminal)))
                .orElse(0.0);
    }

    /** Our terminals measure SINR after a matched filter, which leaves out the noise beyond their band. */
    public double matchedFilterGain() {
        return frame.sounding() == Frame.Sounding.PILOT ? Waveform.SAMPLES_PER_SYMBOL : 1;
    }

    public int blockSamples() {
        Optional<Integer> asked = options.find(RelayOptions.BLOCK_SAMPLES);
        if (frame.isContinuous()) {
            return asked.orElse(STREAM_BLOCK_VALUES / antennas());
        }
        // A recording has no deadline, and a whole slot in one block lets one bad sample mute all of its frame.
        int slot = frame.slotSamples();
        int segment = isWideband() ? Taps.segmentSamples(get(RelayOptions.TAPS)) : 1;
        return Math.min(slot, asked.orElse(isOnAir() ? liveBlockSamples(slot, antennas()) / segment * segment : slot));
    }

    /** Longer blocks spare calls to the driver, as far as the deadline and the cache allow. */
    public static int liveBlockSamples(int slotSamples, int antennas) {
        int longest = Math.min(slotSamples / LEAST_BLOCKS_A_SLOT, CACHED_BLOCK_VALUES / antennas);
        return Math.max(RelayOptions.LIVE_BLOCK_SAMPLES, Integer.highestOneBit(longest));
    }

    /** For a signal that one antenna sends alone. */
    public double withinLimit(double power) {
        return Math.min(power, Math.min(limit().total(), limit().perAntenna()));
    }

    private void check() {
        boolean sounded = frame.sounding() != Frame.Sounding.NONE;
        Optional<Calibration> calibration = options.find(RelayOptions.CALIBRATION);
        require(
                sounded == options.find(RelayOptions.CHANNELS).isEmpty(),
                "the channels must come either from the frame's sounding or a source");
        for (Option<RelayOptions, ?> option : NEED_A_SOUNDING) {
            require(
                    sounded || options.find(option).equals(option.fallback()),
                    option + " needs a sounding; leave it out where the channels come from a source");
        }
        require(
                options.find(RelayOptions.WEIGHTS).isEmpty() || radio.timing() == RadioInfo.Timing.RECORDED,
                "weights that pass no power limit are only for a recording; give a radio a beamformer");
        require(
                !frame.isContinuous() || radio.timing() == RadioInfo.Timing.RECORDED,
                "only a recording can be relayed without slots");
        require(
                !isClosedLoop() || frame.version() > 1,
                "holding an outage needs the terminals' reports; use frame version 2");
        Require.slotFits(Math.max(frame.slotSamples(), blockSamples()), antennas());
        require(
                !get(RelayOptions.CALIBRATE) || frame.slotSamples() >= Waveform.CALIBRATION_SEGMENT_SAMPLES,
                "calibration needs a slot of " + Waveform.CALIBRATION_SEGMENT_SAMPLES + " samples");
        require(
                calibration.isEmpty() || calibration.get().antennas().size() == antennas(),
                "the calibration is not for " + antennas() + " antennas");
        require(
                options.find(RelayOptions.RIPPLE)
                        .map(ripple ->
                                calibration.isPresent() && ripple.antennas().size() == antennas())
                        .orElse(true),
                "a ripple goes with a calibration for the same antennas; give both, or neither");
    }

    private static void require(boolean holds, String otherwise) {
        if (!holds) {
            throw new IllegalArgumentException(otherwise);
        }
    }
}
