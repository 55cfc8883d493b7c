package org.twrelay.simd.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.dsp.FractionalDelay;
import org.twrelay.internal.kernel.DeskewedMatrix;
import org.twrelay.internal.kernel.Kernel;
import org.twrelay.internal.kernel.Kernels;
import org.twrelay.internal.kernel.Meter;
import org.twrelay.internal.kernel.SkewFilter;
import org.twrelay.solver.Method;
import org.twrelay.solver.RelayMatrix;

/** Each kernel's fractional delays, alone and around a matrix. */
class DelayKernelTest extends KernelFixture {
    @ParameterizedTest
    @MethodSource("kernels")
    void aSkewFilterGivesTheSameSumsHoweverItsSlotIsCut(String name) {
        double[] advances = {-6, 0.25, 5.5};
        double[] dc = {0.1, -0.2, 0, 0.05, -0.3, 0.3};
        for (int variant = 0; variant < 6; variant++) {
            FractionalDelay interpolator = FractionalDelay.over(new double[] {0.3, 0.675, 0.84}[variant / 2]);
            SampleFormat format = SampleFormat.values()[variant % 2];
            SampleBlock slot = noise(3, 1300, format);
            SkewFilter filter = new SkewFilter(kernel(name), 3, interpolator);
            filter.setAdvances(advances);
            filter.setDc(dc);
            SampleBlock first = shifted(filter, slot, 1300);
            for (int m = 0; m < 3; m++) {
                int position = (int) (advances[m] * FractionalDelay.STEPS);
                for (int n = 0; n < 1300; n++) {
                    double im = 0;
                    for (int k = 0, at = n + interpolator.firstSample(position); k < interpolator.length(); k++, at++) {
                        im += at < 0 || at >= 1300
                                ? 0
                                : interpolator.taps(position)[k] * (slot.im(m, at) - dc[2 * m + 1]);
                    }
                    assertThat((double) first.im(m, n)).isCloseTo(im, within(1e-6));
                }
            }
            for (int blockSamples : new int[] {1, 17, 64, 599}) {
                assertThat(shifted(filter, slot, blockSamples).buffer()).isEqualTo(first.buffer());
            }
        }
    }

    @ParameterizedTest
    @MethodSource("kernels")
    void aMatrixBetweenTwoFiltersIsEachInTurnAndHasTheSameBitsHoweverTheSlotIsCut(String name) {
        Kernel java = Kernels.named("java");
        for (int variant = 0; variant < 12; variant++) {
            int antennas = 1 + variant % 5;
            FractionalDelay interpolator = FractionalDelay.over(new double[] {0.3, 0.675, 0.84}[variant % 3]);
            SampleBlock slot = noise(antennas, 2500, SampleFormat.values()[variant % 2]);
            SampleBlock lead = variant < 6 ? null : noise(antennas, 50 * variant, SampleFormat.CF32);
            DeskewedMatrix ours = new DeskewedMatrix(kernel(name), antennas, interpolator, 2500);
            DeskewedMatrix parts = new DeskewedMatrix(java, antennas, interpolator, 2500);
            double[][] advances = {
                random.doubles(antennas, -6, 6).toArray(),
                random.doubles(antennas, -6, 6).toArray()
            };
            double[] dc = random.doubles(2L * antennas, -0.1, 0.1).toArray();
            RelayMatrix a = variant == 7
                    ? fullRank(antennas)
                    : matrix(antennas, variant == 8 || antennas == 1 ? Method.DIRECT : Method.EXACT);
            for (DeskewedMatrix each : List.of(ours, parts)) {
                each.inward.setAdvances(advances[0]);
                each.inward.setDc(dc);
                each.weights.load(a);
                each.outward.setAdvances(advances[1]);
            }
            SampleBlock products = new SampleBlock(antennas, 2500, SampleFormat.CF32);
            java.apply(parts.weights, shifted(parts.inward, slot, 2500), products, 2500, new Meter(false));
            if (lead != null) {
                lead.setSpan(0, lead.capacity());
                products.copyFrom(lead, 0, 0, lead.length());
            }
            SampleBlock unclipped = shifted(parts.outward, products, 2500);
            SampleBlock expected = new SampleBlock(antennas, 2500, slot.format());
            Meter wanted = new Meter(true);
            java.convert(unclipped, 0, expected, 2500, wanted);

            Meter meter = new Meter(true);
            SampleBlock first = relayed(ours, slot, lead, 2500, meter);
            double tolerance = 4e-5 + 1e-5 * Math.sqrt(wanted.energy() / 2500);
            for (int m = 0; m < antennas; m++) {
                for (int n = 0; n < 2500; n++) {
                    assertThat(Math.hypot(first.re(m, n) - expected.re(m, n), first.im(m, n) - expected.im(m, n)))
                            .isLessThan(tolerance);
                }
            }
            assertThat(meter.clipped()).isCloseTo(wanted.clipped(), within(1));
            assertThat(meter.energy()).isCloseTo(wanted.energy(), within(1e-4f * wanted.energy()));
            for (int blockSamples : new int[] {1, 17, 64, 599, 1024, 1030}) {
                assertThat(relayed(ours, slot, lead, blockSamples, meter).buffer())
                        .isEqualTo(first.buffer());
            }
        }
    }

    private static SampleBlock relayed(
            DeskewedMatrix matrix, SampleBlock slot, SampleBlock lead, int blockSamples, Meter meter) {
        SampleBlock block = new SampleBlock(slot.antennas(), blockSamples, slot.format());
        SampleBlock part = new SampleBlock(slot.antennas(), slot.capacity(), slot.format());
        SampleBlock whole = new SampleBlock(slot.antennas(), slot.capacity(), slot.format());
        for (int n = 0; n < slot.capacity(); n += blockSamples) {
            block.setSpan(n, Math.min(blockSamples, slot.capacity() - n));
            block.copyFrom(slot, n, 0, block.length());
            matrix.process(block, lead, part, n == 0, n + blockSamples >= slot.capacity(), meter);
            whole.copyFrom(part, 0, (int) part.time(), part.length());
        }
        return whole;
    }

    private static SampleBlock shifted(SkewFilter filter, SampleBlock slot, int blockSamples) {
        SampleBlock block = new SampleBlock(slot.antennas(), blockSamples, slot.format());
        SampleBlock part = new SampleBlock(slot.antennas(), blockSamples + SkewFilter.REACH, SampleFormat.CF32);
        SampleBlock whole = new SampleBlock(slot.antennas(), slot.capacity(), SampleFormat.CF32);
        for (int n = 0; n < slot.capacity(); n += blockSamples) {
            block.setSpan(n, Math.min(blockSamples, slot.capacity() - n));
            block.copyFrom(slot, n, 0, block.length());
            filter.process(
                    block,
                    part,
                    n == 0,
                    n + blockSamples >= slot.capacity(),
                    blockSamples % 2 == 0 ? new Meter(false) : null);
            whole.copyFrom(part, 0, (int) part.time(), part.length());
        }
        return whole;
    }
}
