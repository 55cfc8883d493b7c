package org.twrelay.solver;

import java.util.Locale;

/** The ways to choose the relay matrix. */
public enum Method {
    /** The proven optimum. */
    EXACT,
    /** Thron and Aziz's continuation, with an active set, step control and a corrector. */
    HOMOTOPY,
    /** Their continuation as printed: both constraints at equality, and a fixed number of steps. */
    HOMOTOPY_PUBLISHED,
    /** Matched filters on both hops, with the best gain for each link. */
    MATCHED,
    /** Pseudo-inverses on both hops, with the best gain for each link. */
    ZERO_FORCING,
    /** A multiple of the identity. */
    DIRECT;

    /** The name in files and on the command line, such as {@code zero-forcing}. */
    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
