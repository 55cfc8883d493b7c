package org.twrelay.solver;

import java.util.Locale;

/** What a solve achieved. */
public enum Status {
    /** Both targets are met, and the lower bound proves the power least to one part in ten million. */
    OPTIMAL,
    /** Both targets are met; the power is not proven least. */
    FEASIBLE,
    /** The targets were lowered, or a user's matrix was scaled down, to fit the power limit. */
    LIMITED,
    /** No matrix meets the targets, or none within a limit that may not lower them. */
    INFEASIBLE,
    /** The method found no matrix, although one may exist. */
    FAILED,
    /** A channel is zero, or some number of the problem is not finite and positive. */
    INVALID,
    /** There is a matrix, from a user's algorithm, and it misses a target in the model. */
    SHORT;

    public boolean hasMatrix() {
        return this == OPTIMAL || this == FEASIBLE || this == LIMITED || this == SHORT;
    }

    /** The name in files and on the command line. */
    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
