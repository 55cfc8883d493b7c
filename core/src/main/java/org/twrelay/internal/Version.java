package org.twrelay.internal;

import java.util.Objects;

/** twrelay's version, from its jar. */
public final class Version {
    private Version() {}

    public static String number() {
        return Objects.requireNonNullElse(Version.class.getPackage().getImplementationVersion(), "unreleased");
    }
}
