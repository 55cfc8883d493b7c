package org.twrelay.bridge.internal.terminal;

import java.nio.file.Path;
import java.util.function.Consumer;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;
import org.twrelay.Counters;
import org.twrelay.Frame;
import org.twrelay.Radio;
import org.twrelay.RadioInfo;
import org.twrelay.bridge.LinkQuality;
import org.twrelay.bridge.Modulation;
import org.twrelay.bridge.internal.terminal.link.FileExchange;
import org.twrelay.bridge.internal.terminal.link.Transfer;
import org.twrelay.bridge.internal.terminal.phy.Modem;

/** One of twrelay's terminals, which swaps files or sends the test pattern. One thread runs it; any may stop it. */
public final class Terminal implements AutoCloseable {
    /**
     * Terminal 0 or 1.
     *
     * @param frameOrigin without a beacon, a time on the clock shared with the relay at which some frame starts
     */
    public record Setup(
            Frame frame, int index, Modulation modulation, double targetDb, boolean sharedClock, long frameOrigin) {}

    /** How a run stands. The progress is the share of the files that is through, or NaN without any. */
    public record Status(boolean sending, LinkQuality quality, double outage, long framesMissed, double progress) {}

    /** How a run ended. The transfer is null where the terminal sent the test pattern. */
    public record Result(
            LinkQuality quality,
            double outage,
            long framesMissed,
            long slotsSent,
            Counters counters,
            double carrierOffsetHz,
            int advanceSamples,
            @Nullable Transfer transfer) {
        public boolean succeeded() {
            return transfer == null ? quality.frames() > 0 : transfer.isComplete();
        }
    }

    private final Setup setup;
    private final @Nullable FileExchange files;
    private final Modem modem;
    private volatile boolean stopping;

    /** Throws {@link IllegalArgumentException}, with the cure, for a frame that cannot serve. */
    public Terminal(Setup setup, @Nullable Path send, @Nullable Path receive) {
        this.setup = setup;
        Modem.requireUsable(setup.frame, setup.sharedClock);
        boolean pattern = send == null && receive == null;
        if (!pattern && Modem.dataBits(setup.frame, setup.modulation) < FileExchange.LEAST_BITS) {
            throw new IllegalArgumentException(
                    "the slot is too short to carry packets; set frame.slot to 2048 or more");
        }
        files = pattern ? null : new FileExchange(send, receive);
        modem = new Modem(setup.frame, setup.index, setup.modulation, setup.targetDb, setup.frameOrigin, files);
    }

    /** Calls the display a few times a second. Only a live radio runs on while a terminal is slow, and so warms up. */
    public Result run(Radio radio, boolean warmUp, double seconds, Consumer<Status> display) {
        if (warmUp && radio.info().timing() == RadioInfo.Timing.LIVE) {
            new TerminalWarmUp(radio.info(), setup.frame, setup.modulation).run();
        }
        return new TerminalRun(radio, setup.frame, modem, files, () -> stopping).run(seconds, display);
    }

    public void stop() {
        stopping = true;
    }

    @Override
    public void close() {
        CloseHelper.close(files);
    }
}
