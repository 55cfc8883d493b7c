package org.twrelay.bridge.internal.record;

/**
 * The messages from the stages to the writer.
 *
 * <pre>
 * RECEIVED  0: time        8: samples                  24: interleaved, in the radio's format, if they are kept
 * SENT      0: time        8: samples   16: lost from  24: interleaved cf32; the times are those of the uplink
 * SOLUTION  0: time                                    24: a packed design
 * FRAME     0: the time at which a finished frame started
 * FAILURE   0: sent until  8: failed at
 * </pre>
 */
final class QueueMessage {
    static final int RECEIVED = 1;
    static final int SENT = 2;
    static final int SOLUTION = 3;
    static final int FRAME = 4;
    static final int FAILURE = 5;

    static final int TIME = 0;
    static final int VALUE = 8;
    static final int LOST_FROM = 16;
    static final int BODY = 24;

    private QueueMessage() {}
}
