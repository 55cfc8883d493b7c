package org.twrelay.internal.pipeline;

import org.agrona.concurrent.Agent;

/** One of the three stages, as an agent. The same code runs on a thread of its own, or in turn with the others. */
interface Stage extends Agent {
    /** Whether the run's last event has passed it. */
    boolean isFinished();
}
