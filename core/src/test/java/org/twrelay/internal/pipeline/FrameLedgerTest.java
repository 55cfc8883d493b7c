package org.twrelay.internal.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.twrelay.Counter;
import org.twrelay.Counters;
import org.twrelay.Frame;
import org.twrelay.RadioInfo;
import org.twrelay.RelayListener;
import org.twrelay.RelayOptions;
import org.twrelay.SampleFormat;
import org.twrelay.internal.plan.Plan;

class FrameLedgerTest {
    private static final int PERIOD = 2000;

    private record Told(long frame, Counter outcome) {}

    private final Counters counters = new Counters();
    private final List<Told> told = new ArrayList<>();
    private final FrameLedger ledger = ledger(1e6);

    private FrameLedger ledger(double rateHz) {
        RadioInfo radio = new RadioInfo(1, rateHz, SampleFormat.CF32, RadioInfo.Timing.RECORDED);
        RelayListener listener = new RelayListener() {
            @Override
            public void onFrame(long time, Counter outcome) {
                told.add(new Told(time / PERIOD, outcome));
            }
        };
        Plan plan = Plan.of(radio, Frame.pilot(PERIOD / 2, 0, 8, false), new RelayOptions());
        return new FrameLedger(plan, counters, new RelayListener[] {listener});
    }

    @Test
    void eachFrameIsToldOnceInItsOrderWithTheFirstReasonAgainstIt() {
        ledger.open(0);
        ledger.open(PERIOD);
        ledger.mark(Counter.FRAMES_UNHEARD);
        ledger.mark(Counter.FRAMES_DAMAGED);
        ledger.skip(2 * PERIOD, 2);
        ledger.settleAll();
        ledger.settleAll();
        assertThat(told)
                .containsExactly(
                        new Told(0, Counter.FRAMES_RELAYED),
                        new Told(1, Counter.FRAMES_UNHEARD),
                        new Told(2, Counter.FRAMES_DAMAGED),
                        new Told(3, Counter.FRAMES_DAMAGED));
        assertThat(counters.get(Counter.FRAMES_DAMAGED)).isEqualTo(2);
    }

    @ParameterizedTest
    @CsvSource({"1e6, 100", "1e3, 8", "NaN, 8"})
    void aFrameStaysOpenForAFifthOfASecondAndAtLeastEightFrames(double rateHz, int frames) {
        FrameLedger atRate = ledger(rateHz);
        LongStream.rangeClosed(0, frames).forEach(frame -> atRate.open(frame * PERIOD));
        assertThat(told).isEmpty();
        atRate.open((frames + 1L) * PERIOD);
        assertThat(told).containsExactly(new Told(0, Counter.FRAMES_RELAYED));
    }

    @Test
    void aLateBurstCountsAgainstTheFrameThatItAnswered() {
        LongStream.range(0, 3).forEach(frame -> ledger.open(frame * PERIOD));
        ledger.burstFailed(PERIOD + 500);
        assertThat(ledger.isAbandoned()).isFalse();
        assertThat(LongStream.range(0, 3).mapToObj(frame -> ledger.wasRelayed(frame * PERIOD)))
                .containsExactly(true, false, true);
        assertThat(ledger.wasRelayed(1)).isFalse();
        ledger.settleAll();
        assertThat(told.get(1).outcome()).isEqualTo(Counter.FRAMES_LATE);
    }

    @Test
    void newsOfASettledFrameChangesNoOther() {
        ledger.open(0);
        ledger.open(500 * PERIOD);
        ledger.burstFailed(10);
        assertThat(ledger.wasRelayed(0)).isFalse();
        ledger.settleAll();
        assertThat(counters.get(Counter.FRAMES_RELAYED)).isEqualTo(2);
    }

    @Test
    void aFrameIsAbandonedOnlyUntilTheNextOpens() {
        ledger.open(0);
        ledger.abandon(Counter.FRAMES_OVER_POWER);
        assertThat(ledger.isAbandoned()).isTrue();
        assertThat(ledger.wasRelayed(0)).isFalse();
        ledger.open(PERIOD);
        assertThat(ledger.isAbandoned()).isFalse();
        ledger.burstFailed(PERIOD);
        assertThat(ledger.isAbandoned()).isTrue();
    }

    @Test
    void aGapOfYearsIsCountedWholeButOnlyItsEndIsTold() {
        long frames = 1L << 36;
        ledger.skip(0, frames);
        ledger.settleAll();
        assertThat(counters.get(Counter.FRAMES_DAMAGED)).isEqualTo(frames);
        assertThat(told.size()).isEqualTo(100_000);
        assertThat(told.get(99_999).frame()).isEqualTo(frames - 1);
    }
}
