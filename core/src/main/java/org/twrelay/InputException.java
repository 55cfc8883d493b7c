package org.twrelay;

/** A file or a setting cannot be used. The message is one line, with the place, the cause and the cure. */
public final class InputException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public InputException(String message) {
        super(message);
    }

    public InputException(String message, Throwable cause) {
        super(message, cause);
    }
}
