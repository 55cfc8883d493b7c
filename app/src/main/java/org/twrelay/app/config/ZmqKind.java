package org.twrelay.app.config;

import java.util.List;
import org.twrelay.Radio;
import org.twrelay.SampleFormat;
import org.twrelay.app.console.Console;
import org.twrelay.bridge.internal.zmq.ZmqRadio;

/** A radio at the end of ZeroMQ sockets, such as a GNU Radio flowgraph. */
final class ZmqKind implements RadioKind {
    @Override
    public String type() {
        return "zmq";
    }

    @Override
    public OpenRadio open(Settings settings, Console console) {
        List<String> rx = settings.get(Keys.ZMQ_RX);
        if (rx.size() != settings.get(Keys.ANTENNAS)) {
            throw settings.mistake("zmq.rx has " + rx.size() + " endpoints; set radio.antennas = " + rx.size()
                    + ", or list one for each antenna");
        }
        return new OpenRadio(
                connect(settings, rx.size(), console),
                null,
                "ZeroMQ at " + String.join(", ", rx),
                settings.find(Keys.FREQUENCY).orElse(0.0));
    }

    @Override
    public Radio openTerminal(Settings settings, int id, Console console) {
        if (settings.get(Keys.ZMQ_RX).size() > 1) {
            throw settings.mistake("a terminal has one antenna; give it one endpoint each in zmq.rx and zmq.tx, as "
                    + "config/zmq-terminal1.toml does");
        }
        return connect(settings, 1, console);
    }

    @Override
    public boolean sharesClock(Settings settings) {
        return true;
    }

    @Override
    public boolean isLive(Settings settings) {
        return false;
    }

    @Override
    public String describe(Settings settings) {
        return "ZeroMQ, from " + String.join(", ", settings.get(Keys.ZMQ_RX)) + " and to "
                + String.join(", ", settings.get(Keys.ZMQ_TX));
    }

    private static Radio connect(Settings settings, int antennas, Console console) {
        if (settings.get(Keys.ZMQ_TX).size() != antennas) {
            throw settings.mistake("zmq.rx and zmq.tx differ in length; list one endpoint in each for each antenna");
        }
        // The sockets have no other format, and a recording has to say so.
        settings.with(Keys.FORMAT, SampleFormat.CF32);
        return new ZmqRadio(
                settings.get(Keys.ZMQ_RX),
                settings.get(Keys.ZMQ_TX),
                settings.get(Keys.RATE),
                RelaySettings.frame(settings),
                console::warn);
    }
}
