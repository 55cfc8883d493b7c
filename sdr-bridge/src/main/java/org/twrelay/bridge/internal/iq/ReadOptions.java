package org.twrelay.bridge.internal.iq;

import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.twrelay.bridge.internal.file.Datatype;

/**
 * What the user says about a recording.
 *
 * @param datatype of raw files, which is never guessed; it also overrides the type that a file states
 * @param sampleRateHz NaN to take the files' own
 * @param antennas how many a raw file holds
 * @param sequential whether a raw file has one antenna after another, rather than interleaved
 * @param checkHashes whether a hash in the metadata has to match
 * @param useTimes whether dates and start times place the samples
 * @param array which of the arrays of a file to take, and how
 * @param warnings takes a line for each thing that was tolerated
 */
public record ReadOptions(
        @Nullable Datatype datatype,
        double sampleRateHz,
        int antennas,
        boolean sequential,
        boolean checkHashes,
        boolean useTimes,
        ArrayChoice array,
        Consumer<String> warnings) {

    /** Either is null to be found from the file. Axes count from 0. */
    public record ArrayChoice(
            @Nullable String variable, @Nullable Integer antennaAxis) {
        static final ArrayChoice ANY = new ArrayChoice(null, null);
    }

    /** The user's rate, or else the file's. */
    double rateOr(double statedHz) {
        return Double.isNaN(sampleRateHz) ? statedHz : sampleRateHz;
    }

    /** The user's type, or else the file's, which is asked for only then. */
    Datatype typeOr(Supplier<Datatype> stated) {
        return datatype == null ? stated.get() : datatype;
    }

    /** For files that describe themselves. */
    public static ReadOptions defaults(Consumer<String> warnings) {
        return new ReadOptions(null, Double.NaN, 1, false, true, true, ArrayChoice.ANY, warnings);
    }
}
