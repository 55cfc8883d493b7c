package org.twrelay.app.text;

import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Locale;
import org.apache.commons.text.similarity.LevenshteinDistance;
import org.twrelay.bridge.internal.file.Messages;

/** Compares names the way a person would. */
public final class Spelling {
    private Spelling() {}

    /** Only the letters and digits, in lower case, so that "SINR1 (dB)" and "sinr1_db" are one name. */
    public static String key(String name) {
        return name.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]", "");
    }

    public static int distance(String one, String other) {
        return LevenshteinDistance.getDefaultInstance().apply(Messages.shorten(key(one)), Messages.shorten(key(other)));
    }

    public static String nearest(String name, Collection<String> known) {
        return Collections.min(known, Comparator.comparingInt(candidate -> distance(name, candidate)));
    }
}
