package org.twrelay;

/**
 * Where samples come from and go to. Time is a count of samples on the radio's clock.
 *
 * <p>The receive stage calls {@link #start}, {@link #receive}, {@link #receivedTime} and {@link #nanoTimeOf}. The
 * transmit stage, which may be another thread, calls {@link #transmit}, {@link #transmitAlone},
 * {@link #pollFailedBurst} and {@link #flush}. None of those should allocate. Whoever opened the radio closes it, after
 * the run. A radio that cannot go on throws, which ends the run with that cause.
 */
public interface Radio extends AutoCloseable {
    /** From {@link #receive}: the stream is over. */
    int END = -1;
    /** From {@link #receive}: samples were lost, and the next ones will carry a later time. */
    int LOST = -2;
    /** Stands for no time at all. */
    long NEVER = Long.MIN_VALUE;

    RadioInfo info();

    /** The samples in a packet, all of which the radio waits for before the host gets any. */
    default int packetSamples() {
        return 1;
    }

    /** How many samples of each antenna it holds for sending before {@link #transmit} waits, as far as is known. */
    default int bufferSamples() {
        return Integer.MAX_VALUE;
    }

    /** Starts the stream. The radio may count its own faults in the run's counters, from any thread. */
    default void start(Counters counters) {}

    /**
     * Writes consecutive samples into every row of a block, from {@code offset} on.
     *
     * @return how many, up to {@code maxSamples}; 0 if none came in time; or {@link #END} or {@link #LOST}
     */
    int receive(SampleBlock block, int offset, int maxSamples);

    /** The time of the first sample that the last {@link #receive} wrote. */
    long receivedTime();

    /** Sends a block at its own time. An empty block only ends the burst. The block is reused after the call. */
    void transmit(SampleBlock block, boolean endOfBurst);

    /** Sends one row as a whole burst while the other antennas listen. The other rows are zero. */
    default void transmitAlone(SampleBlock block, int antenna) {
        transmit(block, true);
    }

    /**
     * A time within the next burst that is known to have gone out late or broken, or {@link #NEVER}. The news counts
     * for 0.2 s.
     */
    default long pollFailedBurst() {
        return NEVER;
    }

    /** When a sample is on the air, as {@link System#nanoTime}, or {@link #NEVER} where that has no meaning. */
    default long nanoTimeOf(long time) {
        return NEVER;
    }

    /**
     * Says that what the radio now sends comes back to its own receivers this many samples late. A radio that can,
     * sends that much earlier from then on. The transmit stage calls it between bursts.
     *
     * @return the radio's whole delay, including what it was already cancelling
     */
    default double cancelDelay(double lateSamples) {
        return lateSamples;
    }

    /**
     * Promises that nothing more will be sent for any time before this. A radio whose peer waits for its samples can
     * then hand over the silence too. The transmit stage calls it.
     */
    default void nothingMoreBefore(long time) {}

    /** Waits until what was sent has left, so that its failures can be polled. Called once, at the end of a run. */
    default void flush() {}

    @Override
    default void close() {}
}
