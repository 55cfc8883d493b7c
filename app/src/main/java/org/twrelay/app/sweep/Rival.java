package org.twrelay.app.sweep;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.twrelay.Beamformer;
import org.twrelay.RelayOptions;
import org.twrelay.app.algorithm.Algorithm;
import org.twrelay.solver.Method;
import org.twrelay.solver.Score;
import org.twrelay.solver.Solver;

/** What draws one curve of a study: a solver of ours, or a user's beamformer. Any thread may use it. */
public interface Rival {
    String label();

    /** A solver for the calling thread. */
    Solver solver(int antennas);

    /** Options for a relay's own design on the calling thread. */
    RelayOptions options();

    /** One of twrelay's. */
    record Own(Method method, int steps) implements Rival {
        @Override
        public String label() {
            return method.label();
        }

        @Override
        public Solver solver(int antennas) {
            return new Solver(method, antennas, steps);
        }

        @Override
        public RelayOptions options() {
            return new RelayOptions().solver(method, steps);
        }
    }

    /** A user's, with an instance on each thread. */
    final class Guest implements Rival {
        private final Algorithm<Beamformer> algorithm;
        private final Queue<Score> scores = new ConcurrentLinkedQueue<>();

        public Guest(Algorithm<Beamformer> algorithm) {
            this.algorithm = algorithm;
        }

        @Override
        public String label() {
            return algorithm.name();
        }

        @Override
        public Solver solver(int antennas) {
            Score score = new Score();
            scores.add(score);
            return Solver.asking(algorithm.ofThisThread()::design, antennas, score);
        }

        @Override
        public RelayOptions options() {
            return new RelayOptions().beamformer(algorithm.ofThisThread());
        }

        /** Of all its solvers since this was last asked. Ask between studies. */
        public Score takeScore() {
            Score total = new Score();
            scores.forEach(total::combine);
            scores.clear();
            return total;
        }
    }
}
