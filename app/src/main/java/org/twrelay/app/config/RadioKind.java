package org.twrelay.app.config;

import java.util.List;
import org.twrelay.Radio;
import org.twrelay.app.console.Console;

/** All that the commands need to know about one value of {@code radio.type}. */
public interface RadioKind {
    static List<RadioKind> all() {
        return List.of(new SimulatedKind(), new UsrpKind(), new ZmqKind());
    }

    static RadioKind of(Settings settings) {
        return all().stream()
                .filter(kind -> kind.type().equals(settings.get(Keys.RADIO_TYPE)))
                .findFirst()
                .orElseThrow();
    }

    /** Its value of {@code radio.type}. */
    String type();

    /** Opens the relay's radio. */
    OpenRadio open(Settings settings, Console console);

    /** Opens the one-antenna radio of terminal 1 or 2. */
    Radio openTerminal(Settings settings, int id, Console console);

    /** Whether a terminal's radio counts the same time as the relay's, so that it needs no beacon. */
    boolean sharesClock(Settings settings);

    /** Whether its clock runs by itself, so that nothing may wait for a disk. */
    boolean isLive(Settings settings);

    /** How many frames a run lasts when the user does not say. */
    default long usualFrames(Settings settings) {
        return Long.MAX_VALUE;
    }

    /** Whether {@link OpenRadio#testbed} knows the truth about it, and draws all of it from {@code sim.seed}. */
    default boolean isSimulated() {
        return false;
    }

    /** Whether it runs through libuhd, whose deadlines are also worth real-time priority. */
    default boolean needsUhd() {
        return false;
    }

    /** One line about the device, for {@code doctor}. It may open the device, but never transmits. */
    String describe(Settings settings);
}
