package org.twrelay;

import java.util.List;
import java.util.stream.IntStream;
import org.twrelay.internal.frame.LinkReport;
import org.twrelay.internal.frame.Waveform;

/**
 * The layout of a frame, in samples.
 *
 * <pre>
 * slot 1, uplink:    | quiet  | S1 sounds | S2 sounds | payload, both at once |  guard
 * slot 2, downlink:  | beacon | A times the rest of slot 1                    |  guard
 * </pre>
 *
 * <p>Without a beacon, slot 2 is A times all of slot 1.
 */
public final class Frame {
    public static final int MAX_SLOT_SAMPLES = 1 << 20;
    public static final int MAX_TIMING_WINDOW = 1024;
    public static final int NEWEST_VERSION = 2;
    public static final int MAX_PILOT_SAMPLES = 1 << 14;

    private static final int LEAST_WINDOW_SAMPLES = 32;
    private static final int ECHO_BEYOND_SAMPLES = 128;
    private static final Window NO_WINDOW = new Window(0, 0);

    /** Where the relay's knowledge of the channels comes from. */
    public enum Sounding {
        /** The terminals send twrelay's pilots. */
        PILOT,
        /** The terminals send a waveform of their own, each alone in its window. */
        BLIND,
        /** A {@link ChannelSource} supplies the channels. */
        NONE,
        /** The terminals send pilots of their own, which the relay is given. */
        KNOWN
    }

    /** The samples of the uplink slot from {@code start} up to, but not including, {@code end}. */
    public record Window(int start, int end) {
        public int length() {
            return end - start;
        }
    }

    private final int slotSamples;
    private final int guardSamples;
    private final Sounding sounding;
    private final Window quiet;
    private final List<Window> soundingWindows;
    private final int timingWindow;
    private final boolean beacon;
    private final int version;
    private final List<float[]> pilots;

    private Frame(
            int slot,
            int guard,
            Sounding sounding,
            List<Window> windows,
            int timingWindow,
            boolean beacon,
            int version,
            List<float[]> pilots) {
        this.version = version;
        this.pilots = pilots;
        this.slotSamples = slot;
        this.guardSamples = guard;
        this.sounding = sounding;
        this.quiet = windows.get(0);
        this.soundingWindows = windows.subList(1, 3);
        this.timingWindow = timingWindow;
        this.beacon = beacon;
    }

    /**
     * The frame of twrelay's own terminals.
     *
     * @param timingWindow how many samples early or late a terminal may be
     * @param beacon whether the relay sends a beacon, and the terminals a link report
     */
    public static Frame pilot(int slotSamples, int guardSamples, int timingWindow, boolean beacon) {
        return pilot(slotSamples, guardSamples, timingWindow, beacon, 1);
    }

    /** The same in a given version. In version 2, each terminal also reports the SINR that it measured. */
    public static Frame pilot(int slotSamples, int guardSamples, int timingWindow, boolean beacon, int version) {
        if (version < 1 || version > NEWEST_VERSION) {
            throw new IllegalArgumentException(
                    "the frame's version must be 1 to " + NEWEST_VERSION + ", not " + version);
        }
        int quietEnd = beacon ? Waveform.BEACON_WINDOW_SAMPLES : Waveform.QUIET_SAMPLES;
        int length =
                Waveform.burstSamples(Waveform.PILOT_SYMBOLS + LinkReport.symbols(beacon, version)) + 2 * timingWindow;
        List<Window> windows = List.of(
                new Window(0, quietEnd),
                new Window(quietEnd, quietEnd + length),
                new Window(quietEnd + length, quietEnd + 2 * length));
        List<float[]> pilots =
                List.of(Waveform.burst(Waveform.pilotSymbols(0)), Waveform.burst(Waveform.pilotSymbols(1)));
        return new Frame(slotSamples, guardSamples, Sounding.PILOT, windows, timingWindow, beacon, version, pilots)
                .checked();
    }

    /** A frame for terminals with any waveform. Each sounding window may slide by the timing window. */
    public static Frame blind(
            int slotSamples, int guardSamples, Window quiet, Window sounding1, Window sounding2, int timingWindow) {
        List<Window> windows = List.of(quiet, sounding1, sounding2);
        int previousEnd = 0;
        for (Window window : windows) {
            if (window.start() < previousEnd || (long) window.end() - window.start() < LEAST_WINDOW_SAMPLES) {
                throw new IllegalArgumentException("the quiet window and the two soundings must follow each other"
                        + " without overlap, and each have at least " + LEAST_WINDOW_SAMPLES + " samples");
            }
            previousEnd = window.end();
        }
        return new Frame(slotSamples, guardSamples, Sounding.BLIND, windows, timingWindow, false, 1, List.of())
                .checked();
    }

    /**
     * This blind frame, for terminals whose pilots the relay knows. Each pilot is interleaved, at any level, and starts
     * with its sounding window, give or take the timing window. A channel is the response to it at unit mean power.
     */
    public Frame withPilots(float[] pilot1, float[] pilot2) {
        if (sounding != Sounding.BLIND) {
            throw new IllegalArgumentException("only a blind frame takes pilots of your own");
        }
        List<Window> windows = List.of(quiet, soundingWindow(0), soundingWindow(1));
        List<float[]> known = List.of(atUnitPower(pilot1, 0), atUnitPower(pilot2, 1));
        return new Frame(slotSamples, guardSamples, Sounding.KNOWN, windows, timingWindow, false, 1, known).checked();
    }

    /** Slots with no sounding, for channels that come from a {@link ChannelSource}. */
    public static Frame unsounded(int slotSamples, int guardSamples) {
        return withoutWindows(slotSamples, guardSamples).checked();
    }

    /** No slots at all: every sample of a recording is relayed, at its own time. */
    public static Frame continuous() {
        return withoutWindows(0, 0);
    }

    public boolean isContinuous() {
        return slotSamples == 0;
    }

    public int slotSamples() {
        return slotSamples;
    }

    public int guardSamples() {
        return guardSamples;
    }

    /** How much later a sample is sent than it was received: a slot and a guard. */
    public int turnSamples() {
        return slotSamples + guardSamples;
    }

    public int periodSamples() {
        return 2 * turnSamples();
    }

    public Sounding sounding() {
        return sounding;
    }

    public Window quiet() {
        return quiet;
    }

    /** The window of terminal 0 or 1. */
    public Window soundingWindow(int terminal) {
        return soundingWindows.get(terminal);
    }

    public int timingWindow() {
        return timingWindow;
    }

    public boolean hasBeacon() {
        return beacon;
    }

    public int version() {
        return version;
    }

    /**
     * Where the relay's echo of the soundings ends, or 0 in a frame that has none. In version 2 with a beacon, a slot
     * that is not relayed is sent back this far, so that a terminal can see where its pilot fell.
     */
    public int echoEnd() {
        return beacon && version > 1 ? Math.min(slotSamples, soundingWindow(1).end() + ECHO_BEYOND_SAMPLES) : 0;
    }

    /** The symbols of a pilot terminal's sounding: its pilot, and then its report. */
    public int soundingSymbols() {
        return Waveform.PILOT_SYMBOLS + LinkReport.symbols(beacon, version);
    }

    /** Whether the relay knows what each terminal sends in its sounding window. */
    public boolean hasPilots() {
        return !pilots.isEmpty();
    }

    /** A copy of the pilot of terminal 0 or 1, interleaved, in a frame that {@link #hasPilots}. */
    public float[] pilotSamples(int terminal) {
        return pilots.get(terminal).clone();
    }

    /** Where in the slot that pilot starts when its terminal is on time. */
    public int pilotStart(int terminal) {
        return soundingWindow(terminal).start() + (sounding == Sounding.PILOT ? timingWindow : 0);
    }

    /** The same windows in a slot and a guard of other lengths. */
    public Frame withSlot(int slot, int guard) {
        List<Window> windows = List.of(quiet, soundingWindow(0), soundingWindow(1));
        return new Frame(slot, guard, sounding, windows, timingWindow, beacon, version, pilots).checked();
    }

    private static Frame withoutWindows(int slotSamples, int guardSamples) {
        return new Frame(
                slotSamples,
                guardSamples,
                Sounding.NONE,
                List.of(NO_WINDOW, NO_WINDOW, NO_WINDOW),
                0,
                false,
                1,
                List.of());
    }

    private float[] atUnitPower(float[] pilot, int terminal) {
        int most = Math.min(MAX_PILOT_SAMPLES, soundingWindow(terminal).length());
        String name = "terminal " + (terminal + 1) + "'s pilot";
        if (pilot.length % 2 != 0 || pilot.length < 2 * LEAST_WINDOW_SAMPLES || pilot.length > 2 * most) {
            throw new IllegalArgumentException(
                    name + " has " + pilot.length / 2 + " samples; give " + LEAST_WINDOW_SAMPLES + " to " + most
                            + (most < MAX_PILOT_SAMPLES ? ", or a longer sounding window" : ""));
        }
        double power = IntStream.range(0, pilot.length)
                .mapToDouble(j -> 2.0 * pilot[j] * pilot[j])
                .average()
                .orElseThrow();
        if (!(power > 1e-30 && power < 1e30)) {
            throw new IllegalArgumentException(name + " is silent or not finite; give its samples as 32-bit floats");
        }
        float[] scaled = new float[pilot.length];
        for (int j = 0; j < pilot.length; j++) {
            scaled[j] = (float) (pilot[j] / Math.sqrt(power));
        }
        return scaled;
    }

    private Frame checked() {
        if (timingWindow < 0 || timingWindow > MAX_TIMING_WINDOW) {
            throw new IllegalArgumentException("the timing window must be 0 to " + MAX_TIMING_WINDOW + " samples");
        }
        if (sounding == Sounding.KNOWN && timingWindow > soundingWindow(0).start()) {
            throw new IllegalArgumentException("the timing window reaches before the slot; give at most "
                    + soundingWindow(0).start());
        }
        long least = Math.max(1, soundingWindow(1).end() + (sounding == Sounding.KNOWN ? timingWindow : 0L));
        if (slotSamples < least || slotSamples > MAX_SLOT_SAMPLES) {
            throw new IllegalArgumentException(
                    "the slot must have " + least + " to " + MAX_SLOT_SAMPLES + " samples, not " + slotSamples);
        }
        if (guardSamples < 0 || guardSamples > MAX_SLOT_SAMPLES) {
            throw new IllegalArgumentException("the guard must have 0 to " + MAX_SLOT_SAMPLES + " samples");
        }
        return this;
    }
}
