package org.twrelay.bridge;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.twrelay.Radio;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.bridge.internal.iq.Recording;
import org.twrelay.bridge.internal.radio.ForwardingRadio;
import org.twrelay.bridge.internal.replay.ReplayRadio;
import org.twrelay.internal.OffHeap;

/** A recording as a radio. */
public final class Replay {
    private Replay() {}

    /**
     * Opens files that describe themselves (SigMF, NumPy, WAV, or GNU Radio's File Meta Sink) as the antennas in order.
     *
     * @param sent takes each block that the relay sends, on the transmit stage, and must copy what it keeps
     * @throws org.twrelay.InputException if a file cannot be read
     */
    public static Radio open(List<Path> inputs, Consumer<SampleBlock> sent, Consumer<String> warnings) {
        OffHeap.requireAccess();
        Recording recording = Recording.open(inputs, Recording.Options.defaults(warnings));
        return new ForwardingRadio(new ReplayRadio(recording, SampleFormat.CF32, Long.MAX_VALUE, false, List.of())) {
            @Override
            public void transmit(SampleBlock block, boolean endOfBurst) {
                sent.accept(block);
            }

            @Override
            public void transmitAlone(SampleBlock block, int antenna) {
                sent.accept(block);
            }
        };
    }
}
