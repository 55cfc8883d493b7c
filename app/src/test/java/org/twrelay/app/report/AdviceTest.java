package org.twrelay.app.report;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.twrelay.Counter;
import org.twrelay.Counters;
import org.twrelay.app.config.RelaySettings;
import org.twrelay.app.config.Settings;

class AdviceTest {
    /** A letter for each frame: r was relayed, c spent on calibration, and u unheard. */
    @ParameterizedTest
    @CsvSource({
        "cuuuurrrrrruuuuuuu, (11): the last 7, false",
        "rrrruucuu, (4): the last 4, false",
        "rrrurrruuu, Frames without payload (4), true",
        "uuuuuuuuuuuuuuuuurrruuu, Frames without payload (20), true",
        "uuuuu, Frames without payload (5), true"
    })
    void onlyATerminalThatLeavesAnUnbrokenLinkRaisesNoAlarm(String frames, String note, boolean alarm) {
        Settings settings = new Settings().override("frame.beacon=true");
        RunFacts facts = new RunFacts("", "", settings, RelaySettings.frame(settings), null);
        Counters counters = new Counters();
        frames.chars()
                .mapToObj(letter -> switch (letter) {
                    case 'r' -> Counter.FRAMES_RELAYED;
                    case 'c' -> Counter.FRAMES_CALIBRATING;
                    default -> Counter.FRAMES_UNHEARD;
                })
                .forEach(outcome -> {
                    counters.increment(outcome);
                    facts.unheard().onFrame(0, outcome);
                });
        assertThat(Advice.on(counters, facts))
                .singleElement()
                .asString()
                .contains(note)
                .matches(line -> line.contains("the gains") == alarm);
    }
}
