package org.twrelay.app.experiment;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.twrelay.app.algorithm.Algorithms;
import org.twrelay.app.config.Settings;
import org.twrelay.app.console.Console;
import org.twrelay.app.console.Interrupts;
import org.twrelay.app.sweep.Graph;

class CurvesTest {
    @Test
    void theFirstKeyWithNumbersRunsAlongTheAxisAndTheOthersMakeCurves() {
        Graph graph = graph(Figure.OUTAGE, 0, "solver.method=exact,direct", "sim.snr_db=20,10", "array.whiten=on,off");
        assertThat(graph.x()).isEqualTo(new Graph.Axis("SNR (dB)", false, List.of()));
        assertThat(graph.panels().get(0).y().logarithmic()).isTrue();
        assertThat(graph.panels().get(0).curves())
                .containsOnlyKeys(
                        "exact, array.whiten = on",
                        "exact, array.whiten = off",
                        "direct, array.whiten = on",
                        "direct, array.whiten = off");
        // The estimate of each point is its place in the grid.
        assertThat(graph.panels().get(0).curves().get("direct, array.whiten = on"))
                .containsExactly(new Graph.Point(10, 6, 5, 7), new Graph.Point(20, 4, 3, 5));
    }

    @Test
    void anAxisKeepsTheUnitThatWasTyped() {
        Graph graph = graph(Figure.BER, 0, "sim.delay_spread=0,50 ns,100:100:200ns");
        assertThat(graph.x().label()).isEqualTo("Delay spread (ns)");
        assertThat(graph.panels().get(0).curves().get(""))
                .extracting(Graph.Point::x)
                .containsExactly(0., 50., 100., 200.);
    }

    @Test
    void valuesThatAreNotNumbersAreCategoriesAndThoseThatSpanDecadesAreLogarithmic() {
        assertThat(graph(Figure.BER, 0, "link.target_db=[10,20],15").x().categories())
                .containsExactly("[10,20]", "15");
        assertThat(graph(Figure.BER, 0, "sim.coherence_frames=1,10,100").x().logarithmic())
                .isTrue();
        assertThat(graph(Figure.BER, 0, "sim.snr_db=1,10,40").x().logarithmic()).isFalse();
    }

    @Test
    void theFramesThatWereNotServedStandUnderTheOutageAndUnderAnyFigureThatLeavesSomeOut() {
        assertThat(graph(Figure.OUTAGE, 0).panels()).hasSize(2);
        assertThat(graph(Figure.BER, 0).panels()).hasSize(1);
        assertThat(graph(Figure.BER, 0.5).panels().get(1).curves().get(""))
                .extracting(Graph.Point::y)
                .containsExactly(0.5);
    }

    private static Graph graph(Figure shown, double unserved, String... varied) {
        Grid grid = Algorithms.during(
                new Algorithms.Request(List.of(), List.of(), null, false, 1),
                Console.system(),
                new Interrupts(),
                none -> new Grid(
                        new Settings(), Stream.of(varied).map(Variation::parse).toList(), none, 1, 1));
        return new Curves(grid, (point, figure) -> {
                    double value = figure.equals(Figure.UNSERVED) ? unserved : grid.points.indexOf(point);
                    return new Estimate(value, value - 1, value + 1);
                })
                .graph(shown);
    }
}
