package org.twrelay.app.report;

import org.jspecify.annotations.Nullable;
import org.twrelay.Frame;
import org.twrelay.app.config.Keys;
import org.twrelay.app.config.Settings;
import org.twrelay.bridge.SimulatedTestbed;

/**
 * What is known of a run before it starts.
 *
 * @param title the profile or the recording, as the user named it
 * @param testbed the radio, where it is simulated
 * @param unheard is filled in as the run goes
 */
public record RunFacts(
        String title,
        String device,
        Settings settings,
        Frame frame,
        @Nullable SimulatedTestbed testbed,
        UnheardFrames unheard) {
    public RunFacts(String title, String device, Settings settings, Frame frame, @Nullable SimulatedTestbed testbed) {
        this(title, device, settings, frame, testbed, new UnheardFrames());
    }

    public double targetDb(int terminal) {
        return settings.get(Keys.TARGET).get(terminal);
    }
}
