package org.twrelay.app.view;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.twrelay.Counter;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.app.StrictJson;
import org.twrelay.internal.dsp.Decibels;

/** However long a run, what the views keep of it stays bounded. */
class HistoryTest {
    @Test
    void aTrendMergesItsPointsAndKeepsTheirMeans() {
        Trend trend = new Trend(List.of("ramp"));
        LongStream.range(0, 1_000_000).forEach(time -> trend.add(time, "ramp", 2.0 * time));
        JsonNode series = StrictJson.parse(trend.toJson(1).toString());
        assertThat(series.get("time")).hasSizeBetween(Trend.MAX_POINTS / 2, Trend.MAX_POINTS);
        assertThat(series.get("ramp").get(77).asDouble())
                .isEqualTo(2 * series.get("time").get(77).asDouble());
    }

    @Test
    void theFaultLogJoinsRunsAndForgetsTheOldest() {
        FaultLog log = new FaultLog(10);
        LongStream.range(0, 5).forEach(frame -> log.add(Counter.FRAMES_LATE, 10 * frame, 1));
        assertThat(log.toJson(1).findValuesAsText("count")).containsExactly("5");
        LongStream.range(1, 10_000).forEach(frame -> log.add(Counter.FRAMES_LATE, 100 * frame, 1));
        assertThat(log.toJson(1)).hasSize(FaultLog.MAX_ENTRIES);
    }

    @Test
    void aToneShowsInItsOwnBin() {
        SampleBlock block = new SampleBlock(1, 128, SampleFormat.CF32);
        IntStream.range(0, 128)
                .forEach(n -> block.set(0, n, (float) Math.cos(Math.PI * n / 4), (float) Math.sin(Math.PI * n / 4)));
        block.setSpan(0, 128);
        Spectrum spectrum = new Spectrum();
        spectrum.add(block);
        assertThat(spectrum.levelsDb().toArray()[64 + 16]).isCloseTo(Decibels.of(128 / 1.5), within(0.01));
    }
}
