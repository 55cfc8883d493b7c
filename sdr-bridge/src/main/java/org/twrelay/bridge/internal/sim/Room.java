package org.twrelay.bridge.internal.sim;

import java.util.SplittableRandom;
import org.twrelay.Frame;

/** The paths through the air between each terminal and each antenna, which are the same both ways. */
interface Room {
    static Room of(Scene scene, Frame frame, SplittableRandom random) {
        return scene.dopplerStep() > 0 ? new Rays(scene, frame, random) : new Fading(scene, random);
    }

    /** Moves on to the slot that starts at this time. */
    void nextSlot(long time, boolean uplink);

    /** A terminal's channel in the middle of the slot. */
    double[] channel(int terminal);

    /**
     * Adds what arrives of the samples from {@code from} up to {@code to}, where the slot starts at {@code slotStart}.
     */
    void carry(float[] in, int terminal, int antenna, int slotStart, int from, int to, float[] out);
}
