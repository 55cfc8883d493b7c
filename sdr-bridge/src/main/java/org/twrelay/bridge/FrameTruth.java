package org.twrelay.bridge;

/** What really happened in one simulated frame, to terminal 0 or 1. Valid only during the call that hands it over. */
public interface FrameTruth {
    /** When the frame started. */
    long time();

    /**
     * The interleaved channel from the terminal to the relay's samples, at the centre of the band and in the middle of
     * slot 1. It has the gains of the radios at both ends, but not their delays or the phase of their oscillators.
     */
    double[] uplink(int terminal);

    /** The same from the relay's samples to the terminal, in the middle of slot 2. */
    double[] downlink(int terminal);

    /** Linear, as {@link SimulatedTestbed#outage(int)} counts it; NaN for a frame that was not relayed. */
    double sinr(int terminal);

    /** The bits that the terminal compared with the test pattern. */
    long bits(int terminal);

    long bitErrors(int terminal);

    /** As {@link Traffic} has it, over this frame's time alone. */
    double goodputBps(int terminal);

    long packets(int terminal);

    long packetErrors(int terminal);

    /** The data bits in a symbol at the frame's rate, or NaN if the terminal could not read it. */
    double bitsPerSymbol(int terminal);
}
