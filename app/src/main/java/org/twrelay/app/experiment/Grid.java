package org.twrelay.app.experiment;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.twrelay.Beamformer;
import org.twrelay.InputException;
import org.twrelay.app.algorithm.Algorithm;
import org.twrelay.app.algorithm.Algorithms;
import org.twrelay.app.config.Keys;
import org.twrelay.app.config.RadioKind;
import org.twrelay.app.config.Setting;
import org.twrelay.app.config.Settings;

/** Every combination of the varied settings, each with the seeds 1 to N. Nothing changes it once it is built. */
public final class Grid {
    /** Each run is a file, and a row that is held in memory. */
    public static final int MOST_RUNS = 200_000;

    /** No result depends on these. Each run gets one thread and no clock, so that every core can have a run. */
    private static final Map<Setting<?>, String> FIXED = Map.of(
            Keys.PACED, "false",
            Keys.THREADS, "shared",
            Keys.WAIT, "backoff",
            Keys.CORES, "[]",
            Keys.PRIORITY, "0",
            Keys.WARM_UP, "0",
            Keys.SEED, "1");

    /**
     * One combination.
     *
     * @param choices which value of each variation it has
     * @param cells those values, as the tables show them
     * @param rival the user's beamformer, where it stands in for the solver of the settings
     */
    record Point(List<Integer> choices, List<Object> cells, Settings settings, Optional<Algorithm<Beamformer>> rival) {}

    record Run(Point point, int seed) {}

    /** As the user gave them. */
    final List<Variation> asked;

    /** The columns of the tables: those, with the names of any rivals among the values of {@code solver.method}. */
    final List<Variation> variations;

    final Algorithms algorithms;
    final List<Point> points = new ArrayList<>();
    final int seeds;
    final long frames;

    /** Refuses every value that its setting does, and every combination in which they conflict. */
    public Grid(Settings profile, List<Variation> asked, Algorithms algorithms, int seeds, long frames) {
        this.asked = asked;
        this.algorithms = algorithms;
        this.seeds = seeds;
        this.frames = frames;
        requireVariable(asked);
        variations = withRivals(profile.get(Keys.METHOD).label());
        double runs = variations.stream().mapToDouble(v -> v.values().size()).reduce(seeds, (a, b) -> a * b);
        if (runs > MOST_RUNS) {
            throw new InputException(
                    "that is more than " + MOST_RUNS + " runs; give fewer seeds or values, and more --frames");
        }
        Settings base = profile.copy();
        FIXED.forEach((setting, value) -> base.flag("experiment", setting, value));
        combine(base, List.of(), Optional.empty());
        Set<List<Object>> seen = new HashSet<>();
        for (Point point : points) {
            if (!seen.add(point.cells())) {
                throw new InputException("--vary: " + describe(point) + " comes twice; give each value once");
            }
        }
    }

    /** The Kth of N shares, from 1. Each has about as many runs of every point, and does the lower seeds first. */
    List<Run> share(int shard, int shards) {
        return IntStream.rangeClosed(1, seeds)
                .boxed()
                .flatMap(seed -> IntStream.range(0, points.size())
                        .filter(k -> (k * seeds + seed - 1) % shards == shard - 1)
                        .mapToObj(k -> new Run(points.get(k), seed)))
                .toList();
    }

    List<String> columns() {
        return variations.stream().map(variation -> variation.setting().key()).toList();
    }

    /** Such as "sim.snr_db=10, radio.antennas=2". */
    String describe(Point point) {
        return IntStream.range(0, point.choices().size())
                .mapToObj(k -> columns().get(k) + "=" + typed(point, k))
                .collect(Collectors.joining(", "));
    }

    String typed(Point point, int column) {
        return variations.get(column).values().get(point.choices().get(column));
    }

    private static void requireVariable(List<Variation> variations) {
        Set<Setting<?>> seen = new HashSet<>();
        for (Variation variation : variations) {
            String key = variation.setting().key();
            if (variation.setting().equals(Keys.SEED)) {
                throw new InputException("--vary: the seeds are always varied; give --seeds N for the seeds 1 to N");
            } else if (FIXED.containsKey(variation.setting())) {
                throw new InputException("--vary: " + key + " changes no simulated result; leave it out");
            } else if (!seen.add(variation.setting())) {
                throw new InputException("--vary: " + key + " is varied twice; list all of its values in one flag");
            }
        }
    }

    private List<Variation> withRivals(String solver) {
        List<String> rivals =
                algorithms.beamformers().stream().map(Algorithm::name).toList();
        List<Variation> all = new ArrayList<>(asked);
        if (!rivals.isEmpty() && asked.stream().noneMatch(Grid::isOfSolvers)) {
            all.add(new Variation(Keys.METHOD, List.of(solver)));
        }
        all.replaceAll(variation -> isOfSolvers(variation)
                ? new Variation(
                        Keys.METHOD,
                        Stream.concat(variation.values().stream(), rivals.stream())
                                .toList())
                : variation);
        return all;
    }

    private static boolean isOfSolvers(Variation variation) {
        return variation.setting().equals(Keys.METHOD);
    }

    private void combine(Settings settings, List<Integer> choices, Optional<Algorithm<Beamformer>> rival) {
        if (choices.size() < variations.size()) {
            Variation variation = variations.get(choices.size());
            List<String> values = variation.values();
            int ours = values.size()
                    - (isOfSolvers(variation) ? algorithms.beamformers().size() : 0);
            for (int k = 0; k < values.size(); k++) {
                List<Integer> more =
                        Stream.concat(choices.stream(), Stream.of(k)).toList();
                if (k < ours) {
                    combine(settings.copy().flag("--vary", variation.setting(), values.get(k)), more, rival);
                } else {
                    combine(settings, more, Optional.of(algorithms.beamformers().get(k - ours)));
                }
            }
            return;
        }
        if (!RadioKind.of(settings.checked()).isSimulated()) {
            throw settings.mistake("an experiment runs on the simulated testbed; use a profile such as "
                    + "config/sim-lab.toml, or give run a --trace");
        } else if (settings.isGiven(Keys.CALIBRATION_FILE)) {
            throw settings.mistake("each seed has other radios, so no saved calibration fits them; set "
                    + "calibration.file = none and calibration.enabled = true");
        }
        List<Object> cells = variations.stream()
                .map(variation -> rival.isPresent() && isOfSolvers(variation)
                        ? rival.get().name()
                        : variation.cell(settings))
                .toList();
        points.add(new Point(choices, cells, settings, rival));
    }
}
