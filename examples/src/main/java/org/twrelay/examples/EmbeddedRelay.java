package org.twrelay.examples;

import java.util.Locale;
import org.twrelay.ChannelSource;
import org.twrelay.Counter;
import org.twrelay.Frame;
import org.twrelay.Radio;
import org.twrelay.RadioInfo;
import org.twrelay.Relay;
import org.twrelay.RelayOptions;
import org.twrelay.RelayReport;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.solver.Problem;

/** The relay's pipeline on a radio of your own, with channel estimates of your own. */
public final class EmbeddedRelay {
    private static final double[] H1 = {0.1, 0, 0, 0.1};
    private static final double[] H2 = {0.05, 0, 0.1, 0};

    /**
     * Two antennas that hear a steady carrier from terminal 1, and work out what terminal 2 would hear of the answer.
     */
    static final class ToyRadio implements Radio {
        private long time;
        private long receivedTime;
        double powerAtTerminal2;

        @Override
        public RadioInfo info() {
            return new RadioInfo(2, 1e6, SampleFormat.CF32, RadioInfo.Timing.LIVE);
        }

        @Override
        public int receive(SampleBlock block, int offset, int maxSamples) {
            for (int n = offset; n < offset + maxSamples; n++) {
                block.set(0, n, (float) H1[0], (float) H1[1]);
                block.set(1, n, (float) H1[2], (float) H1[3]);
            }
            receivedTime = time;
            time += maxSamples;
            return maxSamples;
        }

        @Override
        public long receivedTime() {
            return receivedTime;
        }

        @Override
        public void transmit(SampleBlock block, boolean endOfBurst) {
            // A real radio would send the block at block.time(). H2 is real, which keeps this sum short.
            double re = H2[0] * block.re(0, 0) + H2[2] * block.re(1, 0);
            double im = H2[0] * block.im(0, 0) + H2[2] * block.im(1, 0);
            powerAtTerminal2 = re * re + im * im;
        }
    }

    /** Estimates that hold from the first sample on. A real source would name a later time for each new one. */
    static final class FixedChannels implements ChannelSource {
        private long nextTime;

        @Override
        public long nextTime() {
            return nextTime;
        }

        @Override
        public void advance(Problem problem) {
            problem.setChannels(H1, H2).setRelayNoise(1e-8).setTerminalNoises(1e-5, 1e-5);
            nextTime = Long.MAX_VALUE;
        }
    }

    private EmbeddedRelay() {}

    public static void main(String[] args) {
        try (ToyRadio radio = new ToyRadio()) {
            RelayOptions options = new RelayOptions()
                    .channels(new FixedChannels())
                    .targetsDb(10, 10)
                    .frameLimit(1000);
            RelayReport report = new Relay(radio, Frame.unsounded(4096, 256), options).run();
            System.out.printf(
                    Locale.ROOT,
                    "%d frames relayed; terminal 2 hears terminal 1 at %.1f dB over its noise%n",
                    report.count(Counter.FRAMES_RELAYED),
                    10 * Math.log10(radio.powerAtTerminal2 / 1e-5));
        }
    }
}
