package org.twrelay.app.algorithm;

import org.jspecify.annotations.Nullable;
import org.twrelay.Beamformer;
import org.twrelay.RelayOptions;

/** The instances of a user's code that serve one run. */
public final class RunningAlgorithms implements AutoCloseable {
    private final Algorithm.@Nullable Instance<Beamformer> beamformer;

    RunningAlgorithms(@Nullable Algorithm<Beamformer> algorithm, boolean background, RelayOptions options) {
        beamformer = algorithm == null ? null : algorithm.start();
        if (beamformer != null) {
            options.beamformer(beamformer.code());
        }
    }

    @Override
    public void close() {
        if (beamformer != null) {
            beamformer.close();
        }
    }
}
