package org.twrelay.bridge.internal.terminal.link;

/**
 * What became of a terminal's datagrams.
 *
 * @param sent those that the partner has acknowledged
 * @param received those that came from the partner
 * @param overflowed dropped, since the queue was full
 * @param tooLong dropped, since they had over 1,472 bytes
 * @param abandoned on their way when the partner started again; they may or may not have arrived
 * @param undelivered of those received, the ones that had no destination or that the host's network refused
 */
public record Datagrams(long sent, long received, long overflowed, long tooLong, long abandoned, long undelivered) {}
