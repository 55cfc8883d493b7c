package org.twrelay.bench;

import static java.util.Objects.requireNonNull;

import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.twrelay.solver.Method;
import org.twrelay.solver.Problem;
import org.twrelay.solver.Solution;
import org.twrelay.solver.Solver;
import org.twrelay.solver.Status;

/** One solve, from channels to the factored matrix, with nothing carried over from the one before. */
@State(Scope.Thread)
public class SolveBenchmark {
    @Param(Problems.MIX)
    public String family = "";

    @Param("4")
    public int antennas;

    @Param("EXACT")
    public Method method = Method.EXACT;

    @Param("32")
    public int steps;

    private Problem[] problems;
    private Solver solver;
    private Solution solution;
    private int next;

    @Setup
    public void prepare() {
        Stream<Problem> chosen = switch (family) {
            case Problems.MIX -> Problems.mix(antennas).stream().map(Problems.Case::problem);
            case Problems.WITH_ECHO -> Problems.withEcho(antennas).stream().map(Problems.Case::problem);
            default -> requireNonNull(Problems.families().get(family)).stream();
        };
        problems = chosen.toArray(Problem[]::new);
        solver = new Solver(method, antennas, steps);
        solution = new Solution(antennas);
    }

    @Benchmark
    public Status solve() {
        next = next + 1 == problems.length ? 0 : next + 1;
        return solver.solve(problems[next], solution);
    }
}
