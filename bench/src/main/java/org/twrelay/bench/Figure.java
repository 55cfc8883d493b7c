package org.twrelay.bench;

import java.util.Collections;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.twrelay.app.console.Table;

/** One measurement, as the results of its rounds. */
record Figure(List<Double> rounds) {
    static final int ROUNDS = 5;

    /** One round of a measurement. */
    interface Round {
        double run() throws Exception;
    }

    static Figure of(double... rounds) {
        return new Figure(DoubleStream.of(rounds).boxed().toList());
    }

    /** Measures rivals round by round in turn, so that a slow spell of the host falls on all of them. */
    static List<Figure> inTurn(List<Round> rivals) throws Exception {
        return inTurn(ROUNDS, rivals);
    }

    static List<Figure> inTurn(int rounds, List<Round> rivals) throws Exception {
        double[][] results = new double[rivals.size()][rounds];
        for (int round = 0; round < rounds; round++) {
            for (int k = 0; k < rivals.size(); k++) {
                results[k][round] = rivals.get(k).run();
            }
        }
        return Stream.of(results).map(Figure::of).toList();
    }

    double median() {
        return rounds.stream().sorted().toList().get(rounds.size() / 2);
    }

    double lowest() {
        return Collections.min(rounds);
    }

    Figure map(DoubleUnaryOperator function) {
        return new Figure(rounds.stream().map(function::applyAsDouble).toList());
    }

    /** The ratio, round by round. */
    Figure over(Figure other) {
        return of(IntStream.range(0, rounds.size())
                .mapToDouble(k -> rounds.get(k) / other.rounds.get(k))
                .toArray());
    }

    Figure orHigher(Figure other) {
        return other.median() > median() ? other : this;
    }

    String asRatio() {
        return "x " + this;
    }

    /** The median, and in brackets the lowest and the highest round. */
    @Override
    public String toString() {
        return rounded(median()) + " (" + rounded(lowest()) + "-" + rounded(Collections.max(rounds)) + ")";
    }

    private static String rounded(double value) {
        return Table.fixed(value, value < 10 ? 2 : value < 100 ? 1 : 0);
    }
}
