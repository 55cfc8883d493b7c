package org.twrelay.internal;

import org.twrelay.solver.Problem;

/** Argument checks that several classes share. */
public final class Require {
    private Require() {}

    public static int antennas(int antennas) {
        if (antennas < 1 || antennas > Problem.MAX_ANTENNAS) {
            throw new IllegalArgumentException(
                    "the relay takes 1 to " + Problem.MAX_ANTENNAS + " antennas, not " + antennas);
        }
        return antennas;
    }

    public static void length(int actual, int expected) {
        if (actual != expected) {
            throw new IllegalArgumentException(
                    "expected a size of " + expected + " for this number of antennas, not " + actual);
        }
    }
}
