package org.twrelay.internal;

/** Where the library's warnings go when its caller has named no other place. */
public final class Log {
    private Log() {}

    public static void warn(String warning) {
        System.getLogger("org.twrelay").log(System.Logger.Level.WARNING, warning);
    }
}
