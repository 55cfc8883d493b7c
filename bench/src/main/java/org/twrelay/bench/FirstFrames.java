package org.twrelay.bench;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.twrelay.Radio;
import org.twrelay.Relay;
import org.twrelay.SampleBlock;
import org.twrelay.app.config.Keys;
import org.twrelay.app.config.RadioKind;
import org.twrelay.app.config.RelaySettings;
import org.twrelay.app.config.Rig;
import org.twrelay.app.config.Settings;
import org.twrelay.bridge.internal.ForwardingRadio;

/**
 * Whether a fresh JVM's first live frames are as quick as later ones: the time from each read to its answer, summed.
 */
public final class FirstFrames extends ForwardingRadio {
    private static final int FRAMES = 1100;

    private final long[] workNs = new long[FRAMES];
    private long receivedNs;
    private int frame;

    private FirstFrames(Radio radio) {
        super(radio);
    }

    static String measureInNewJvm(List<String> settings) throws IOException, InterruptedException {
        List<String> words = new ArrayList<>(
                List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
        words.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
        words.addAll(List.of("-cp", System.getProperty("java.class.path"), FirstFrames.class.getName()));
        words.addAll(settings);
        return Tools.run(Tools.command(words.toArray()));
    }

    /** Takes settings over the virtual USRP's profile. */
    public static void main(String[] args) {
        Settings settings =
                new Settings().read(Path.of("config/usrp-virtual.toml")).with(Keys.CALIBRATE, false);
        Stream.of(args).forEach(settings::override);
        try (Rig rig = RadioKind.of(settings).open(settings.checked(), Tools.CONSOLE)) {
            FirstFrames timed = new FirstFrames(rig.radio());
            new Relay(
                            timed,
                            RelaySettings.frame(settings),
                            RelaySettings.options(settings, Tools.CONSOLE).frameLimit(FRAMES))
                    .run();
            System.out.printf(
                    Locale.ROOT,
                    "first %d, second %d, median of the next ten %.0f, median around the thousandth %.0f%n",
                    timed.workNs[0] / 1000,
                    timed.workNs[1] / 1000,
                    timed.medianUs(2, 12),
                    timed.medianUs(950, 1050));
        }
    }

    @Override
    public int receive(SampleBlock block, int offset, int maxSamples) {
        int count = super.receive(block, offset, maxSamples);
        receivedNs = System.nanoTime();
        return count;
    }

    @Override
    public void transmit(SampleBlock block, boolean endOfBurst) {
        super.transmit(block, endOfBurst);
        workNs[frame] += System.nanoTime() - receivedNs;
        frame = Math.min(FRAMES - 1, frame + (endOfBurst ? 1 : 0));
    }

    private double medianUs(int from, int to) {
        return Figure.of(Arrays.stream(workNs, from, to).asDoubleStream().toArray())
                        .median()
                / 1000;
    }
}
