package org.twrelay.bridge.internal.recording;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What the user says about a recording.
 *
 * @param datatype of raw files, which is never guessed
 * @param sampleRateHz NaN to take the files' own
 * @param antennas how many a raw file holds
 * @param sequential whether a raw file has one antenna after another, rather than interleaved
 * @param checkHashes whether a hash in the metadata has to match
 * @param warnings takes a line for each thing that was tolerated
 */
public record ReadOptions(
        @Nullable Datatype datatype,
        double sampleRateHz,
        int antennas,
        boolean sequential,
        boolean checkHashes,
        Consumer<String> warnings) {
    /** For files that describe themselves. */
    public static ReadOptions defaults(Consumer<String> warnings) {
        return new ReadOptions(null, Double.NaN, 1, false, true, warnings);
    }
}
