package org.twrelay.app.report;

import org.twrelay.Counter;
import org.twrelay.RelayListener;

/**
 * Where in a run the terminals were not heard: before they first were, since they last were, or in between, which
 * alone is a sure sign of trouble. The transmit stage writes it, and any thread may read it.
 */
public final class UnheardFrames implements RelayListener {
    /** Four times the 4 frames that the terminals of GNU Radio's example take to find the beacon and their timing. */
    private static final int JOINING_FRAMES = 16;

    private boolean relayed;
    private volatile long first;
    private volatile long last;
    private volatile boolean interrupted;

    @Override
    @SuppressWarnings("NonAtomicVolatileUpdate") // There is one writer.
    public void onFrame(long time, Counter outcome) {
        if (outcome == Counter.FRAMES_RELAYED) {
            relayed = true;
            interrupted |= last > 0;
            last = 0;
        } else if (outcome == Counter.FRAMES_UNHEARD && relayed) {
            last++;
        } else if (outcome == Counter.FRAMES_UNHEARD) {
            first++;
        }
    }

    /** The frames since the last one that was relayed, if the terminals came soon and stayed until then; or else 0. */
    long afterAnUnbrokenLink() {
        return interrupted || first > JOINING_FRAMES ? 0 : last;
    }
}
