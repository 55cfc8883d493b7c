package org.twrelay.bridge.internal.record;

import java.io.OutputStream;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Where a {@link Recorder} writes. The sent samples line up with the received: sent sample n is the relay's answer to
 * received sample n, and zero where it was silent.
 *
 * @param received null where only their times matter
 * @param solutions takes JSON lines
 * @param failures takes a JSON line for each failed burst
 * @param names names the solution that starts at a time, or is null to number them from 1
 * @param live whether to drop and count what the disk cannot take, rather than wait for it or fail
 */
public record RecorderOutputs(
        @Nullable SigmfWriter received,
        SigmfWriter sent,
        OutputStream solutions,
        OutputStream failures,
        @Nullable LongFunction<String> names,
        boolean live,
        Consumer<String> warnings) {}
