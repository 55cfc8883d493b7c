package org.twrelay.app.experiment;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.OutputStream;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import org.twrelay.Counter;
import org.twrelay.Frame;
import org.twrelay.InputException;
import org.twrelay.Relay;
import org.twrelay.RelayException;
import org.twrelay.RelayOptions;
import org.twrelay.app.algorithm.RunningAlgorithms;
import org.twrelay.app.config.Keys;
import org.twrelay.app.config.OpenRadio;
import org.twrelay.app.config.RadioKind;
import org.twrelay.app.config.RelaySettings;
import org.twrelay.app.config.Settings;
import org.twrelay.app.console.Console;
import org.twrelay.app.report.RunFacts;
import org.twrelay.app.report.Summary;
import org.twrelay.internal.plan.Plan;

/** Does simulated runs, several at once. Each is what {@code twrelay run} would do, and shares nothing with another. */
final class Runner {
    private static final long PROGRESS_MS = 200;

    /** A summary's figures of the host, which mean nothing while runs share its cores. */
    private static final List<String> TIMINGS = List.of("hot_path_bytes", "turnaround_us", "full_load_rate_hz");

    private final Grid grid;
    private final Console console;
    /** For what {@link #check} has said already. */
    private final Console quiet = new Console(OutputStream.nullOutputStream(), OutputStream.nullOutputStream(), false);

    private final Set<Relay> running = ConcurrentHashMap.newKeySet();
    private final AtomicInteger done = new AtomicInteger();
    private final CompletableFuture<Throwable> failure = new CompletableFuture<>();
    private volatile boolean stopping;

    Runner(Grid grid, Console console) {
        this.grid = grid;
        this.console = console;
    }

    /** Builds what each point needs, so that none is found wrong after hours. Only the first may warn. */
    void check() {
        for (Grid.Point point : grid.points) {
            Settings settings = point.settings();
            Console warnings = point.equals(grid.points.get(0)) ? console : quiet;
            try (OpenRadio device = RadioKind.of(settings).open(settings, warnings)) {
                RelayOptions options = RelaySettings.options(settings, warnings);
                settings.build(() -> Plan.of(device.radio().info(), RelaySettings.frame(settings), options));
            } catch (InputException e) {
                throw point.choices().isEmpty()
                        ? e
                        : new InputException("with " + grid.describe(point) + ": " + e.getMessage(), e);
            }
        }
    }

    /** Hands each whole run's summary to {@code keeper}, on that run's thread, and returns how many there were. */
    int run(List<Grid.Run> runs, int jobs, BiConsumer<Grid.Run, JsonNode> keeper) {
        ExecutorService pool = Executors.newFixedThreadPool(jobs, task -> new Thread(task, "twrelay-runs"));
        runs.forEach(run -> pool.execute(() -> attempt(run, keeper)));
        pool.shutdown();
        long startNs = System.nanoTime();
        try {
            do {
                console.showLive(List.of(progress(runs.size(), 1e-9 * (System.nanoTime() - startNs))));
            } while (!pool.awaitTermination(PROGRESS_MS, TimeUnit.MILLISECONDS));
        } catch (InterruptedException e) {
            stop();
            pool.shutdownNow();
        }
        console.showLive(List.of());
        Throwable cause = failure.getNow(null);
        if (cause instanceof Error error) {
            throw error;
        } else if (cause != null) {
            throw (RuntimeException) cause;
        }
        return done.get();
    }

    /** Gives up the runs that are under way. Any thread may call it. */
    void stop() {
        stopping = true;
        running.forEach(Relay::stop);
    }

    private void attempt(Grid.Run run, BiConsumer<Grid.Run, JsonNode> keeper) {
        try {
            JsonNode summary = stopping ? null : simulate(run);
            // A stop may have cost even the last frame its answer.
            if (summary != null && !stopping) {
                keeper.accept(run, summary);
                done.incrementAndGet();
            }
        } catch (RuntimeException | Error e) {
            if (!stopping) {
                failure.complete(e);
            }
            stop();
        }
    }

    private JsonNode simulate(Grid.Run run) {
        Settings settings = run.point().settings().copy().with(Keys.SEED, (long) run.seed());
        Frame frame = RelaySettings.frame(settings);
        RelayOptions options = RelaySettings.options(settings, quiet).frameLimit(grid.frames);
        try (OpenRadio device = RadioKind.of(settings).open(settings, quiet);
                RunningAlgorithms algorithms = grid.algorithms.start(run.point().rival(), options)) {
            RunFacts facts =
                    new RunFacts("experiment", device.identity(), settings, frame, device.testbed()).with(algorithms);
            Relay relay = new Relay(device.radio(), frame, options.addListener(facts.unheard()));
            running.add(relay);
            try {
                if (stopping) {
                    relay.stop();
                }
                return new Summary(facts, relay, relay.run()).toJson().remove(TIMINGS);
            } finally {
                running.remove(relay);
            }
        } catch (RelayException | InputException e) {
            String place = grid.describe(run.point());
            throw new RelayException(
                    "with " + (place.isEmpty() ? "" : place + ", ") + "seed " + run.seed() + ": " + e.getMessage(), e);
        }
    }

    private String progress(int runs, double seconds) {
        int finished = done.get();
        double frames = running.stream()
                .mapToLong(relay -> relay.counters().get(Counter.FRAMES))
                .sum();
        double fraction = (finished + frames / grid.frames) / Math.max(1, runs);
        long left = Math.round(seconds * (1 - fraction) / fraction);
        String time = left < 120 ? left + " s" : left < 7200 ? left / 60 + " min" : left / 3600 + " h";
        return Console.bar(fraction) + "  " + finished + " of " + runs + " runs"
                + (finished == 0 ? "" : ", about " + time + " left");
    }
}
