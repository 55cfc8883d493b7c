package org.twrelay.bridge.internal.terminal.link;

import java.nio.ByteBuffer;
import java.util.Optional;

/** What a {@link MessageLink} carries. The terminal's thread calls it. */
interface Cargo {
    // The kinds of message. A cargo ignores those that are not its own.
    int FILE_OFFER = 1;
    int FILE_BLOCKS = 2;
    int DATAGRAM = 3;

    /** Its content runs from 0 to the buffer's limit, and has at most 65,535 bytes. */
    record Message(int kind, ByteBuffer content) {}

    /** The next to send. It is asked for only when there is room for its first byte. */
    Optional<Message> next();

    /** The partner's messages, each whole, once and in order. The content is valid only during the call. */
    void take(Message message);

    /** The partner has this one, and all before it. */
    default void acknowledged(Message message) {}

    /** A partner has started, or started again. So many messages were on their way, and are given up. */
    void partnerStarted(int abandoned);

    default void frameFilled() {}
}
