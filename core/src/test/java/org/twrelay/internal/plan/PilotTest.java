package org.twrelay.internal.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.twrelay.Frame;
import org.twrelay.internal.Air;

class PilotTest {
    @ParameterizedTest
    @CsvSource({"true, 128", "false, 152"})
    void itCorrelatesToItsEnergyWhateverTheOffsetAndIsSoughtOverTheTimingWindow(boolean ours, int earliest) {
        Frame frame = ours ? Air.PILOT : Air.KNOWN;
        Pilot pilot = new Pilot(frame, 0);
        float[] sent = frame.pilotSamples(0);
        double sum = IntStream.range(0, pilot.length())
                .mapToDouble(n ->
                        (sent[2 * n] + 5) * pilot.reference.re(0, n) + (sent[2 * n + 1] - 3) * pilot.reference.im(0, n))
                .sum();
        assertThat(sum).isCloseTo(pilot.energy, withinPercentage(5));
        assertThat(pilot.earliestStart).isEqualTo(earliest);
        assertThat(pilot.lags).isEqualTo(17);
    }
}
