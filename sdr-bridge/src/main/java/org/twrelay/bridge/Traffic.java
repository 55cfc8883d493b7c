package org.twrelay.bridge;

import java.util.Optional;

/**
 * What has reached a terminal from its partner. Of the test pattern, it counts what packets in its place would have
 * carried.
 *
 * @param goodputBps the user's bits that arrived whole, over the whole run's time on the radio's clock
 * @param packets those in the frames that were relayed
 * @param packetErrors those that were damaged, or in a frame in which the partner was not found
 * @param rate how the last frame that could be read was coded, which is never {@link Coding#AUTO}
 * @param latestBitsPerSymbol the data bits in a symbol of that frame, such as 1 for {@code qpsk-1/2}; or NaN
 * @param bitsPerSymbol the mean of that over all frames that could be read
 */
public record Traffic(
        double goodputBps,
        long packets,
        long packetErrors,
        Optional<Coding> rate,
        double latestBitsPerSymbol,
        double bitsPerSymbol) {
    /** NaN before the first packet. */
    public double packetErrorRate() {
        return (double) packetErrors / packets;
    }
}
