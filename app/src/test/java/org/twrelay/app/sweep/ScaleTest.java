package org.twrelay.app.sweep;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.jfree.chart.axis.NumberTick;
import org.jfree.chart.ui.RectangleEdge;
import org.junit.jupiter.api.Test;

class ScaleTest {
    private static final Graph.Axis LINEAR = new Graph.Axis("x", false, List.of());
    private static final Graph.Axis LOGARITHMIC = new Graph.Axis("y", true, List.of());

    @Test
    void zeroHasARowUnderTheLowestDecadeWhereLongIntervalsEnd() {
        Scale scale =
                new Scale(LOGARITHMIC, new double[] {0, 0.003, 0.05, Double.NaN}, new double[] {1e-9, 0.2}, false);
        assertThat(labels(scale)).containsExactly("10⁰", "10⁻¹", "10⁻²", "10⁻³", "0");
        assertThat(scale.place(0.01)).isEqualTo(-2);
        assertThat(scale.place(0))
                .isStrictlyBetween(scale.getLowerBound(), -3.0)
                .isEqualTo(scale.placeOfEnd(1e-9));
    }

    @Test
    void anAxisWithNothingOrOnlyZerosToShowStillHasARange() {
        assertThat(labels(new Scale(LOGARITHMIC, new double[] {0, 0}, new double[] {0, 0.04}, false)))
                .containsExactly("10⁻¹", "10⁻²", "0");
        double[] missing = {Double.NaN};
        assertThat(labels(new Scale(LOGARITHMIC, missing, missing, false))).containsExactly("10⁰", "10⁻¹");
        assertThat(labels(new Scale(LINEAR, missing, missing, false)))
                .startsWith("0")
                .endsWith("1");
    }

    @Test
    void aFewValuesAreMarkedThemselvesAndCrowdedOnesInRoundSteps() {
        assertThat(labels(new Scale(LINEAR, new double[] {-2, 6, 2, 6}, new double[0], true)))
                .containsExactly("−2", "2", "6");
        assertThat(labels(new Scale(LINEAR, new double[] {0, 0.01, 0.3}, new double[0], true)))
                .containsExactly("0", "0.05", "0.1", "0.15", "0.2", "0.25", "0.3");
    }

    @Test
    void tinyValuesAreShownInThousandths() {
        Scale scale = new Scale(LINEAR, new double[] {0, 5e-8, 1e-7}, new double[0], true);
        assertThat(labels(scale)).containsExactly("0", "50", "100");
        assertThat(scale.getLabel()).endsWith("10⁻⁹");
    }

    private static List<String> labels(Scale scale) {
        return scale.marks(RectangleEdge.LEFT).stream()
                .map(NumberTick::getText)
                .filter(text -> !text.isEmpty())
                .toList();
    }
}
