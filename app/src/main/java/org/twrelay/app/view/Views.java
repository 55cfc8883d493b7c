package org.twrelay.app.view;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.twrelay.Radio;
import org.twrelay.Relay;
import org.twrelay.RelayOptions;
import org.twrelay.app.console.Console;
import org.twrelay.app.report.RunFacts;
import org.twrelay.bridge.internal.Messages;

/** Whichever of the status display, the live page and the report a run has. With none, the stages copy nothing. */
public final class Views implements AutoCloseable {
    private static final long UPDATE_MS = 50;
    private static final int UPDATES_PER_DISPLAY = 4;

    private final Console console;
    private final @Nullable WebServer server;
    private final @Nullable Path report;
    private final CountDownLatch finished = new CountDownLatch(1);
    private @Nullable Tap tap;
    private @Nullable RunFacts facts;
    private @Nullable Monitor monitor;
    private @Nullable Thread viewer;

    public Views(Console console, @Nullable String httpAddress, @Nullable Path report) {
        this.console = console;
        this.report = report;
        server = httpAddress == null ? null : new WebServer(httpAddress);
    }

    /** Returns the radio that the relay should use, and adds its listener to the options. */
    public Radio watch(Radio radio, RunFacts runFacts, RelayOptions options) {
        if (server == null && report == null && !console.isInteractive()) {
            return radio;
        }
        facts = runFacts;
        tap = new Tap(radio, runFacts.frame());
        options.addListener(tap);
        return tap;
    }

    public void start(Relay relay, DoubleSupplier progress) {
        if (tap == null || facts == null) {
            return;
        }
        RunFacts run = facts;
        Monitor watching = new Monitor(tap, run, relay);
        monitor = watching;
        if (server != null) {
            console.note("The live page is at " + server.start(relay, watching));
        }
        viewer = new Thread(
                () -> follow(watching, () -> StatusDisplay.lines(relay, watching, run, progress.getAsDouble())),
                "twrelay-views");
        viewer.setDaemon(true);
        viewer.start();
    }

    /** Clears the display and saves the report, which a run that failed has the most need of. */
    public void finish() {
        finished.countDown();
        if (viewer == null || monitor == null) {
            return;
        }
        try {
            viewer.join();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        console.showLive(List.of());
        monitor.update();
        if (report != null) {
            try {
                Files.writeString(report, Page.with(monitor.toJson(false), false));
            } catch (IOException e) {
                console.warn("cannot write " + report + ": " + Messages.reason(e));
            }
        }
    }

    @Override
    public void close() {
        if (server != null) {
            server.close();
        }
    }

    private void follow(Monitor watching, Supplier<List<String>> display) {
        try {
            for (long updates = 1; !finished.await(UPDATE_MS, TimeUnit.MILLISECONDS); updates++) {
                watching.update();
                if (console.isInteractive() && updates % UPDATES_PER_DISPLAY == 0) {
                    console.showLive(display.get());
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
