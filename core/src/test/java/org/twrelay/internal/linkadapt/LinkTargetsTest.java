package org.twrelay.internal.linkadapt;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.twrelay.solver.Problem;

class LinkTargetsTest {
    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void scalingOneLinkLeavesTheOtherAlone(int terminal) {
        LinkTargets targets = new LinkTargets(2);
        Problem problem = targets.problem().setTargets(10, 10).setTerminalNoises(4, 4);
        targets.scale(terminal, 2, 3);
        assertThat(problem.target(terminal)).isEqualTo(20);
        assertThat(problem.terminalNoise(terminal)).isEqualTo(12);
        assertThat(problem.target(1 - terminal)).isEqualTo(10);
        assertThat(problem.terminalNoise(1 - terminal)).isEqualTo(4);
    }
}
