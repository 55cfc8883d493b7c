package org.twrelay.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.api.Test;

/** This module's tests run without the native library. */
class KernelsTest {
    @Test
    void theJavaKernelStandsInAndTheUserIsToldWhy() {
        assertThat(Kernels.named("auto").name()).isEqualTo("java");
        assertThat(Kernels.slowKernelWarning().orElseThrow()).contains("not on the class path");
    }

    @Test
    void aKernelThatCannotRunIsRefusedWithThoseThatCan() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Kernels.named("avx2"))
                .withMessageEndingWith("choose auto, java");
    }
}
