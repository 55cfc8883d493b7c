package org.twrelay.internal.channel;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.twrelay.RelayOptions;
import org.twrelay.internal.Air;
import org.twrelay.internal.frame.LinkReport;
import org.twrelay.internal.plan.Plan;

class ReportEqualiserTest {
    private final Plan plan = Air.plan(2, Air.REPORTING, new RelayOptions().taps(17));
    private final LinkReport heard = new LinkReport(true, 2);
    private final ReportEqualiser equaliser = new ReportEqualiser(plan, heard);

    /** Each path is a gain on a random channel of this SNR. */
    @ParameterizedTest
    @CsvSource({"7, 0, 0", "25, 0.9, 0.7", "12, 0.5, 0"})
    void everyReportIsReadThroughEchoesOfWholeSymbols(double snrDb, double second, double third) {
        double[] delays = {0, 2, -4};
        for (int frame = 0; frame < 12; frame++) {
            double[] channel = Air.channel(2, frame, snrDb);
            double[][] paths = {channel, Air.times(channel, second, frame), Air.times(channel, third, 2)};
            LinkReport sent = Soundings.report(3.25 * frame, 30 - 2.75 * frame, 1 + frame);
            Air air = new Air(plan);
            IntStream.range(0, 3).forEach(p -> air.sounding(1, sent, delays[p], paths[p]));
            double[][] channels = DoubleStream.of(plan.band().frequencies())
                    .mapToObj(frequency -> Soundings.response(frequency, paths, delays))
                    .toArray(double[][]::new);

            equaliser.read(air.heard(frame), Air.REPORTING.pilotStart(1), channels, Soundings.noise(1, 1));

            assertThat(heard).usingRecursiveComparison().isEqualTo(sent);
        }
    }
}
