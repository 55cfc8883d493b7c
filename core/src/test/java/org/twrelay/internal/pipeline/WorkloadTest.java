package org.twrelay.internal.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class WorkloadTest {
    private final Workload workload = new Workload();

    @Test
    void theCostIsAllTheTimeOverAllTheWorkAndAClockThatStepsBackCountsAsNone() {
        workload.add(900, 10);
        workload.add(300, 20);
        workload.add(-500, 10);
        assertThat(workload.isMeasured()).isTrue();
        assertThat(workload.nanosFor(5)).isEqualTo(150);
    }

    @Test
    void theWarmUpsCostStandsInUntilThereIsAMeasurement() {
        Workload warmUp = new Workload();
        warmUp.add(70, 10);
        workload.expectAsIn(warmUp);
        assertThat(workload.isMeasured()).isFalse();
        assertThat(workload.nanosFor(3)).isEqualTo(21);
        workload.add(2, 1);
        assertThat(workload.nanosFor(3)).isEqualTo(6);
    }
}
