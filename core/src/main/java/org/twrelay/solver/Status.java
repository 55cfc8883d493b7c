package org.twrelay.solver;

import java.util.Locale;

/** What a solve achieved. */
public enum Status {
    /** Both targets are met, and the lower bound proves the power least to one part in ten million. */
    OPTIMAL,
    /** Both targets are met; the power is not proven least. */
    FEASIBLE,
    /** Both targets were lowered by one factor to fit the power limit. */
    LIMITED,
    /** No matrix meets the targets, or none within a limit that may not lower them. */
    INFEASIBLE,
    /** The method found no matrix, although one may exist. */
    FAILED,
    /** A channel is zero, or some number of the problem is not finite and positive. */
    INVALID;

    public boolean hasMatrix() {
        return this == OPTIMAL || this == FEASIBLE || this == LIMITED;
    }

    /** The name in files and on the command line. */
    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
