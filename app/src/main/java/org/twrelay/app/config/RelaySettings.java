package org.twrelay.app.config;

import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import org.twrelay.Frame;
import org.twrelay.RelayOptions;
import org.twrelay.app.console.Console;
import org.twrelay.app.text.ProblemRow;
import org.twrelay.bridge.Coding;
import org.twrelay.internal.dsp.Decibels;
import org.twrelay.internal.kernel.Kernels;
import org.twrelay.simd.internal.Host;
import org.twrelay.solver.PowerLimit;

/** What the relay is built from: its frame, its options and its limit, out of the settings. */
public final class RelaySettings {
    /** The middle of Linux's real-time range of 1 to 99. */
    public static final int USUAL_PRIORITY = 50;

    private RelaySettings() {}

    public static Frame frame(Settings settings) {
        int slot = settings.get(Keys.SLOT);
        int guard = settings.get(Keys.GUARD);
        int timingWindow = settings.get(Keys.TIMING_WINDOW);
        if (settings.get(Keys.SOUNDING).equals("pilot")) {
            return settings.build(() ->
                    Frame.pilot(slot, guard, timingWindow, settings.get(Keys.BEACON), settings.get(Keys.VERSION)));
        }
        Frame blind = settings.build(() -> Frame.blind(
                slot,
                guard,
                window(settings, Keys.QUIET),
                window(settings, Keys.SOUNDING1),
                window(settings, Keys.SOUNDING2),
                timingWindow));
        if (settings.get(Keys.SOUNDING).equals("blind")) {
            return blind;
        }
        List<Path> pilots = settings.get(Keys.PILOTS);
        return settings.build(() -> blind.withPilots(PilotFile.read(pilots.get(0)), PilotFile.read(pilots.get(1))));
    }

    /** Leaves out the saved calibration, which only the caller can check against its radio. */
    public static RelayOptions options(Settings settings, Console console) {
        return settings.applyTo(new RelayOptions())
                .set(
                        RelayOptions.CALIBRATION_INTERVAL_FRAMES,
                        framesIn(settings.get(Keys.CALIBRATION_INTERVAL), settings))
                .kernel(kernel(settings, console))
                .threadSetup(threadSetup(settings, console));
    }

    /** With a warning where it leaves a modulation unused. */
    public static Coding coding(Settings settings, Console console) {
        Coding coding = settings.get(Keys.CODING);
        if (coding != Coding.NONE && settings.get(Keys.MODULATION) != Keys.MODULATION.fallback()) {
            console.warn(
                    "terminal.modulation counts only without coding; set terminal.coding = \"none\", or name a rate "
                            + "there, such as \"qam16-1/2\"");
        }
        return coding;
    }

    /** Rounded up, so that any time above 0 is at least a frame. */
    public static long framesIn(double seconds, Settings settings) {
        double period = 2.0 * (settings.get(Keys.SLOT) + settings.get(Keys.GUARD));
        return (long) Math.ceil(seconds * settings.get(Keys.RATE) / period);
    }

    /** The limit without the back-off that a radio adds. */
    public static PowerLimit limit(Settings settings) {
        boolean mute = settings.get(Keys.OVER_LIMIT) == RelayOptions.OverLimit.MUTE;
        return settings.find(Keys.MAX_POWER)
                .map(total -> new PowerLimit(total, Double.POSITIVE_INFINITY, mute))
                .orElse(PowerLimit.NONE);
    }

    /** What fills the gaps in a file of problems. */
    public static ProblemRow.Link link(Settings settings) {
        List<Double> powers = settings.get(Keys.POWER);
        List<Double> noises = settings.find(Keys.NOISE).orElse(List.of(Double.NaN, Double.NaN));
        List<Double> targets = settings.get(Keys.TARGET);
        List<Double> echoes =
                settings.find(Keys.ECHO_RESIDUAL).orElse(Collections.nCopies(2, Double.NEGATIVE_INFINITY));
        return new ProblemRow.Link(
                powers.get(0),
                powers.get(1),
                settings.get(Keys.RELAY_NOISE),
                noises.get(0),
                noises.get(1),
                targets.get(0),
                targets.get(1),
                echoes.get(0),
                echoes.get(1));
    }

    /** The same, with the noise that {@code sim.snr_db} puts beside channels of unit power. */
    public static ProblemRow.Link linkAtSimulatedSnr(Settings settings) {
        return link(settings.copy().with(Keys.RELAY_NOISE, Decibels.toPower(-settings.get(Keys.SIM_SNR))));
    }

    private static String kernel(Settings settings, Console console) {
        String name = settings.get(Keys.KERNEL);
        if (name.equals("auto")) {
            Kernels.slowKernelWarning().ifPresent(console::warn);
        }
        return settings.build(() -> Kernels.named(name)).name();
    }

    /**
     * Gives the calling thread the real-time priority that the settings ask for. On a USRP it takes the usual one
     * unasked where that is allowed, unless it spins and would starve the rest. Returns whether it has one.
     */
    public static boolean takePriority(Settings settings, int usual, Consumer<String> warnings) {
        boolean suits = RadioKind.of(settings).needsUhd() && settings.get(Keys.WAIT) == RelayOptions.Waiting.BACKOFF;
        int priority = settings.find(Keys.PRIORITY).orElse(suits ? usual : 0);
        boolean taken = priority > 0 && Host.raisePriority(priority);
        if (priority > 0 && !taken && settings.isGiven(Keys.PRIORITY)) {
            warnings.accept("real-time priority was refused; twrelay doctor says how to allow it");
        }
        return taken;
    }

    private static IntConsumer threadSetup(Settings settings, Console console) {
        List<Integer> cores = settings.get(Keys.CORES);
        return stage -> {
            int core = cores.isEmpty() ? -1 : cores.get(stage % cores.size());
            if (core >= 0 && !Host.pinTo(core)) {
                console.warn(
                        "a stage cannot be pinned to core " + core + "; list cores of this machine in pipeline.cores");
            }
            takePriority(settings, USUAL_PRIORITY, stage == 0 ? console::warn : warning -> {});
        };
    }

    private static Frame.Window window(Settings settings, Setting<List<Integer>> setting) {
        return new Frame.Window(
                settings.get(setting).get(0), settings.get(setting).get(1));
    }
}
