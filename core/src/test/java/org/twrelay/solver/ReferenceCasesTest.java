package org.twrelay.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.ejml.data.ZMatrixRMaj;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.twrelay.internal.dsp.Decibels;

/**
 * The 240 reference problems and the 90 with an echo residual, whose powers come from the dual in 40-digit arithmetic.
 */
class ReferenceCasesTest {
    private record Reference(String name, Case problem, boolean feasible, double power, int binding) {
        @Override
        public String toString() {
            return name;
        }
    }

    static List<Reference> references() throws IOException {
        List<Reference> references = new ArrayList<>();
        try (InputStream in = new SequenceInputStream(
                ReferenceCasesTest.class.getResourceAsStream("/solver-cases.jsonl"),
                ReferenceCasesTest.class.getResourceAsStream("/echo-cases.jsonl"))) {
            for (JsonNode line : new ObjectMapper()
                    .readerFor(JsonNode.class)
                    .<JsonNode>readValues(in)
                    .readAll()) {
                ZMatrixRMaj[] h = {vector(line.get("h1")), vector(line.get("h2"))};
                ZMatrixRMaj[] g =
                        line.has("g1") ? new ZMatrixRMaj[] {vector(line.get("g1")), vector(line.get("g2"))} : h;
                double[] target = Arrays.stream(pair(line.get("sinr_db")))
                        .map(db -> Math.pow(10, db / 10))
                        .toArray();
                Case problem = new Case(
                        h,
                        g,
                        pair(line.get("p")),
                        line.get("noise_relay").asDouble(),
                        pair(line.get("noise")),
                        target,
                        line.has("echo_residual_db")
                                ? Arrays.stream(pair(line.get("echo_residual_db")))
                                        .map(Decibels::toPower)
                                        .toArray()
                                : new double[2]);
                JsonNode expect = line.get("expect");
                references.add(new Reference(
                        line.get("name").asText(),
                        problem,
                        expect.get("feasible").asBoolean(),
                        expect.path("power").asDouble(),
                        expect.path("binding").size()));
            }
        }
        assertThat(references).hasSize(330);
        return references;
    }

    @ParameterizedTest
    @MethodSource("references")
    void exactMatchesAndProvesTheReference(Reference reference) {
        Case problem = reference.problem();
        Solution solution = problem.solve(Method.EXACT);
        if (reference.feasible()) {
            assertThat(solution.status()).isEqualTo(Status.OPTIMAL);
            assertThat(solution.power()).isCloseTo(reference.power(), withinPercentage(1e-6));
            assertThat(solution.lowerBound()).isCloseTo(reference.power(), withinPercentage(1e-6));
            problem.assertMetBy(solution);
        } else {
            assertThat(solution.status()).isEqualTo(Status.INFEASIBLE);

            assertThat(solution.sinrLimit(0)).isCloseTo(problem.sinrLimit(0), withinPercentage(1e-10));
        }
    }

    @ParameterizedTest
    @MethodSource("references")
    void noMethodBeatsTheReferenceOrClaimsTooMuch(Reference reference) {
        for (Method method : Method.values()) {
            Solution solution = reference.problem().solve(method);
            if (!reference.feasible()) {
                assertThat(solution.status()).isEqualTo(Status.INFEASIBLE);
            } else if (solution.status() != Status.FAILED) {
                reference.problem().assertMetBy(solution);
                assertThat(solution.power()).isNotNaN().isGreaterThan(reference.power() * (1 - 1e-7));
                assertThat(solution.lowerBound()).isLessThan(reference.power() * (1 + 1e-7));
            }
        }
    }

    @ParameterizedTest
    @MethodSource("references")
    void homotopyMatchesTheReferenceOrSaysItCannot(Reference reference) {
        Solution solution = reference.problem().solve(Method.HOMOTOPY);
        if (reference.name().matches("(rayleigh|low_target|non_reciprocal)(?!-echo).*")) {
            assertThat(solution.status()).isEqualTo(Status.OPTIMAL);
        } else if (reference.name().matches("(collinear|one_antenna).*") && reference.feasible()) {
            assertThat(solution.status()).isEqualTo(Status.FAILED);
        }
        if (solution.status() == Status.OPTIMAL) {
            assertThat(solution.power()).isCloseTo(reference.power(), withinPercentage(1e-4));
        }
    }

    @Test
    void publishedHomotopyIsOptimalOnlyWhereBothConstraintsBind() throws IOException {
        for (Reference reference : references()) {
            if (reference.name().matches("rayleigh(?!-echo).*")) {
                Problem problem = reference.problem().problem();
                Solution solution = new Solution(problem.antennas());
                new Solver(Method.HOMOTOPY_PUBLISHED, problem.antennas(), 512).solve(problem, solution);
                if (reference.binding() == 2) {
                    assertThat(solution.power()).isCloseTo(reference.power(), withinPercentage(1e-4));
                } else {
                    assertThat(solution.status()).isEqualTo(Status.FEASIBLE);
                    assertThat(solution.power()).isNotNaN().isGreaterThan(reference.power() * 1.0001);
                }
            }
        }
    }

    private static ZMatrixRMaj vector(JsonNode entries) {
        ZMatrixRMaj vector = new ZMatrixRMaj(entries.size(), 1);
        for (int m = 0; m < entries.size(); m++) {
            vector.set(
                    m,
                    0,
                    entries.get(m).get(0).asDouble(),
                    entries.get(m).get(1).asDouble());
        }
        return vector;
    }

    private static double[] pair(JsonNode values) {
        return new double[] {values.get(0).asDouble(), values.get(1).asDouble()};
    }
}
