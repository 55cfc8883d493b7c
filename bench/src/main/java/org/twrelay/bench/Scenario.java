package org.twrelay.bench;

import java.nio.file.Path;
import java.util.stream.Stream;
import org.twrelay.Counter;
import org.twrelay.Frame;
import org.twrelay.Radio;
import org.twrelay.RadioInfo;
import org.twrelay.Relay;
import org.twrelay.RelayOptions;
import org.twrelay.RelayReport;
import org.twrelay.SampleBlock;
import org.twrelay.app.config.Keys;
import org.twrelay.app.config.OpenRadio;
import org.twrelay.app.config.RadioKind;
import org.twrelay.app.config.RelaySettings;
import org.twrelay.app.config.Settings;
import org.twrelay.bridge.internal.radio.ForwardingRadio;

/** A relay's settings, with a few frames that simulated terminals sent to such a relay. */
final class Scenario {
    /** What the terminals need to find the beacon, and the loop to settle. */
    private static final int SETTLING_FRAMES = 150;

    private static final int KEPT_SAMPLES = 32_768;

    final Frame frame;
    final RadioInfo info;

    /** Uplink slots, one after another. */
    final SampleBlock uplinks;

    /** Slot 2 of the first frame, in which a relay that calibrates hears its own pilots. */
    final SampleBlock pilots;

    private final Settings settings;

    /** Takes a profile's settings, with the simulated testbed in place of its radio. */
    Scenario(String profile, String... changes) {
        settings = new Settings().read(Path.of("config", profile + ".toml")).with(Keys.RADIO_TYPE, "sim");
        Stream.of(changes).forEach(settings::override);
        frame = RelaySettings.frame(settings.checked());
        info = new RadioInfo(
                settings.get(Keys.ANTENNAS), settings.get(Keys.RATE), settings.get(Keys.FORMAT), RadioInfo.Timing.LIVE);
        uplinks = new SampleBlock(info.antennas(), KEPT_SAMPLES, info.format());
        pilots = new SampleBlock(info.antennas(), frame.slotSamples(), info.format());
        try (OpenRadio device = RadioKind.of(settings).open(settings, Tools.CONSOLE)) {
            int frames = SETTLING_FRAMES + KEPT_SAMPLES / frame.slotSamples();
            new Relay(new Keeper(device.radio()), frame, options().frameLimit(frames)).run();
        }
    }

    RelayOptions options() {
        return RelaySettings.options(settings, Tools.CONSOLE).warmUpFrames(0);
    }

    /**
     * MS/s an antenna of uplink slots through a new relay, which has to relay every frame that it does not calibrate
     * in.
     */
    double rate(RelayOptions options, long samples) {
        long frames = samples / frame.slotSamples();
        Relay relay = new Relay(new LoopingRadio(this), frame, options.frameLimit(frames));
        long startNs = System.nanoTime();
        RelayReport report = relay.run();
        long elapsedNs = System.nanoTime() - startNs;
        Tools.check(
                report.count(Counter.FRAMES_RELAYED) + report.count(Counter.CALIBRATIONS) == frames,
                "the ring did not relay every frame: " + report);
        return 1e3 * frames * frame.slotSamples() / elapsedNs;
    }

    private final class Keeper extends ForwardingRadio {
        Keeper(Radio radio) {
            super(radio);
        }

        @Override
        public int receive(SampleBlock block, int offset, int maxSamples) {
            int count = super.receive(block, offset, maxSamples);
            long kept = receivedTime() / frame.periodSamples() - SETTLING_FRAMES;
            int position = (int) (receivedTime() % frame.periodSamples());
            long inFirstAnswer = receivedTime() - frame.turnSamples();
            if (kept >= 0 && position < frame.slotSamples()) {
                uplinks.copyFrom(block, offset, (int) kept * frame.slotSamples() + position, count);
            } else if (inFirstAnswer >= 0 && inFirstAnswer + count <= frame.slotSamples()) {
                pilots.copyFrom(block, offset, (int) inFirstAnswer, count);
            }
            return count;
        }
    }
}
