package org.twrelay;

/** A run, or the start of one, failed. The message is one line, with the cause and where possible the cure. */
public final class RelayException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public RelayException(String message) {
        super(message);
    }

    public RelayException(String message, Throwable cause) {
        super(message, cause);
    }
}
