package org.twrelay.app.config;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.twrelay.Frame;
import org.twrelay.Radio;
import org.twrelay.RelayException;
import org.twrelay.app.console.Console;
import org.twrelay.app.text.ProblemFile;
import org.twrelay.app.text.ProblemRow;
import org.twrelay.bridge.SimulatedTestbed;
import org.twrelay.bridge.TestbedOptions;
import org.twrelay.bridge.UsrpOptions;
import org.twrelay.bridge.UsrpRadio;
import org.twrelay.bridge.internal.Json;
import org.twrelay.bridge.internal.Messages;
import org.twrelay.bridge.internal.sim.UplinkLoop;

/**
 * The configured radio, open.
 *
 * @param testbed the same radio, where it is simulated
 * @param identity what a saved calibration has to match
 */
public record Rig(Radio radio, @Nullable SimulatedTestbed testbed, String identity, double frequencyHz)
        implements AutoCloseable {
    private static final String VIRTUAL = "twrelay_virtual";
    /** The most samples of all antennas that the virtual USRP is given to play, and the most frames. */
    private static final int LOOP_VALUES = 1 << 21;

    private static final int LOOP_FRAMES = 32;

    /** Opens the relay's radio. */
    public static Rig open(Settings settings, Console console) {
        if (settings.get(Keys.RADIO_TYPE).equals("sim")) {
            if (settings.find(Keys.OFFSET).orElse(0L) != 0) {
                throw settings.mistake("the simulated testbed's frames start at 0; remove frame.offset");
            }
            TestbedOptions options = testbedOptions(settings, console);
            SimulatedTestbed testbed =
                    settings.build(() -> new SimulatedTestbed(RelaySettings.frame(settings), options));
            return new Rig(testbed, testbed, "simulated, seed " + settings.get(Keys.SEED), settings.get(Keys.CARRIER));
        }
        UsrpRadio radio = settings.get(Keys.VIRTUAL_TERMINALS)
                ? openWithTerminals(settings, console)
                : UsrpRadio.open(usrpOptions(settings, "", console));
        return new Rig(radio, null, radio.identity(), radio.frequencyHz());
    }

    /** The USRP's options, with more device arguments if it is the virtual one. */
    public static UsrpOptions usrpOptions(Settings settings, String virtualArgs, Console console) {
        if (!settings.get(Keys.RADIO_TYPE).equals("usrp")) {
            throw settings.mistake(
                    "this needs a USRP; use a profile with radio.type = \"usrp\", such as config/usrp-virtual.toml");
        }
        List<String> unset = Stream.of(Keys.FREQUENCY, Keys.RX_GAIN, Keys.TX_GAIN)
                .filter(setting -> !settings.isGiven(setting))
                .map(Setting::key)
                .toList();
        if (!unset.isEmpty()) {
            throw settings.mistake("nothing is sent until you choose " + String.join(" and ", unset)
                    + "; use a frequency that you may transmit on, and start with low gains");
        }
        UsrpOptions required = new UsrpOptions(
                "",
                settings.get(Keys.RATE),
                settings.get(Keys.FREQUENCY),
                settings.get(Keys.RX_GAIN),
                settings.get(Keys.TX_GAIN));
        return settings.applyTo(required)
                .set(UsrpOptions.ARGS, settings.get(Keys.USRP_ARGS) + (isVirtual(settings) ? virtualArgs : ""))
                .set(UsrpOptions.CHANNELS, channels(settings))
                .format(settings.get(Keys.FORMAT))
                .separateBursts(settings.get(Keys.CALIBRATE))
                .warnings(console::warn);
    }

    public static List<Integer> channels(Settings settings) {
        return settings.find(Keys.CHANNELS)
                .orElse(IntStream.range(0, settings.get(Keys.ANTENNAS)).boxed().toList());
    }

    public static boolean isVirtual(Settings settings) {
        return settings.get(Keys.USRP_ARGS).contains(VIRTUAL);
    }

    /** The state of the radio that a saved calibration holds for. */
    public JsonNode conditions(Settings settings) {
        ObjectNode conditions = Json.object()
                .put("device", identity)
                .put("frequency_hz", frequencyHz)
                .put("rate_hz", settings.get(Keys.RATE))
                .put("rx_gain_db", settings.find(Keys.RX_GAIN).orElse(0.0))
                .put("tx_gain_db", settings.find(Keys.TX_GAIN).orElse(0.0))
                .put("subdev", settings.get(Keys.SUBDEV))
                .put("ports", settings.get(Keys.RX_PORT) + " " + settings.get(Keys.TX_PORT));
        channels(settings).forEach(conditions.putArray("channels")::add);
        return conditions;
    }

    @Override
    public void close() {
        radio.close();
    }

    /** Records a few simulated uplinks, which the virtual USRP reads as it opens and then plays in a loop. */
    private static UsrpRadio openWithTerminals(Settings settings, Console console) {
        Frame frame = RelaySettings.frame(settings);
        if (!isVirtual(settings) || frame.hasBeacon()) {
            throw settings.mistake("usrp.virtual_terminals needs the virtual USRP and no beacon; set it to false");
        }
        long frames =
                Math.max(1, Math.min(LOOP_FRAMES, LOOP_VALUES / settings.get(Keys.ANTENNAS) / frame.periodSamples()));
        TestbedOptions ideal = testbedOptions(settings, console)
                .impairments(TestbedOptions.Impairments.NONE)
                .paced(false);
        SimulatedTestbed testbed = settings.build(() -> new SimulatedTestbed(frame, ideal));
        try {
            Path loop = Files.createTempFile("twrelay-uplink", ".cf32");
            try {
                UplinkLoop.write(testbed, frames * frame.periodSamples(), loop);
                String args = ",channels=" + settings.get(Keys.ANTENNAS) + ",play=" + loop;
                return UsrpRadio.open(usrpOptions(settings, args, console));
            } finally {
                Files.delete(loop);
            }
        } catch (IOException e) {
            throw new RelayException(
                    "cannot write the virtual terminals' signal to the temporary folder: " + Messages.reason(e), e);
        }
    }

    private static TestbedOptions testbedOptions(Settings settings, Console console) {
        TestbedOptions options = settings.applyTo(
                        new TestbedOptions(settings.get(Keys.ANTENNAS), settings.get(Keys.RATE)))
                .set(TestbedOptions.TARGETS_DB, settings.get(Keys.TARGET));
        settings.find(Keys.SIM_CHANNELS)
                .map(file -> new ProblemFile(file, RelaySettings.link(settings), console::warn).readAll())
                .ifPresent(rows -> options.measuredChannels(
                        rows.stream().map(ProblemRow::uplink).toList()));
        return options;
    }
}
