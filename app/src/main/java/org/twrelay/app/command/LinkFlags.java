package org.twrelay.app.command;

import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.twrelay.Beamformer;
import org.twrelay.InputException;
import org.twrelay.app.algorithm.Algorithm;
import org.twrelay.app.algorithm.Algorithms;
import org.twrelay.app.config.Keys;
import org.twrelay.app.config.Settings;
import picocli.CommandLine.Option;

/** Short forms of the settings that say what is solved for, and how. */
final class LinkFlags {
    @Option(
            names = "--solver",
            paramLabel = "NAME",
            description = "exact (the default), homotopy, homotopy-published, matched, zero-forcing or direct.")
    private @Nullable String solver;

    @Option(names = "--steps", paramLabel = "N", description = "Runge-Kutta steps of homotopy-published.")
    private @Nullable String steps;

    @Option(names = "--sinr-db", paramLabel = "DB[,DB]", description = "The targets, where a file gives none.")
    private @Nullable String targets;

    @Option(names = "--margin-db", paramLabel = "DB", description = "Aim this much above the targets.")
    private @Nullable String margin;

    @Option(names = "--max-power", paramLabel = "P", description = "Lower both targets to fit this linear power.")
    private @Nullable String maxPower;

    @Option(names = "--power", paramLabel = "P[,P]", description = "The terminals' powers, where a file gives none.")
    private @Nullable String powers;

    @Option(names = "--noise", paramLabel = "N[,N]", description = "The terminals' noises, where a file gives none.")
    private @Nullable String noises;

    @Option(names = "--noise-relay", paramLabel = "N", description = "The relay's noise, where a file gives none.")
    private @Nullable String relayNoise;

    /** Whether any flag is given that changes what a design comes to. */
    boolean changesTheProblem() {
        return Stream.of(targets, margin, maxPower, powers, noises, relayNoise).anyMatch(Objects::nonNull);
    }

    boolean namesSolver() {
        return solver != null;
    }

    /** The user's beamformer, for a command that takes one way to choose the matrix. */
    Optional<Algorithm<Beamformer>> beamformerOf(Algorithms algorithms) {
        if (namesSolver() && !algorithms.beamformers().isEmpty()) {
            throw new InputException("--solver and your beamformer would both choose the matrix; give one of them");
        }
        return algorithms.onlyBeamformer();
    }

    Settings applyTo(Settings settings) {
        return settings.flag("--solver", Keys.METHOD, solver)
                .flag("--steps", Keys.STEPS, steps)
                .flag("--sinr-db", Keys.TARGET, targets)
                .flag("--margin-db", Keys.MARGIN, margin)
                .flag("--max-power", Keys.MAX_POWER, maxPower)
                .flag("--power", Keys.POWER, powers)
                .flag("--noise", Keys.NOISE, noises)
                .flag("--noise-relay", Keys.RELAY_NOISE, relayNoise);
    }
}
