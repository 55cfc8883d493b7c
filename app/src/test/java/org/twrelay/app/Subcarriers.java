package org.twrelay.app;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.dsp.Decibels;

/** The SINR on each subcarrier of 802.11, from two long training fields in a slot and a line of a solutions file. */
final class Subcarriers {
    static final Path PILOT = Cli.ROOT.resolve("examples/wifi-ltf.cf32");

    private Subcarriers() {}

    /** In dB, for both links. Every receiver's noise is the mean of the first 64 samples. */
    static double[] sinrsDb(float[] y, int antennas, int[] starts, JsonNode solution) throws IOException {
        float[] pilot = Iq.floats(PILOT);
        double[][] taps = Iq.taps(solution);
        double noise =
                IntStream.range(0, 128 * antennas).mapToDouble(j -> y[j] * y[j]).sum() / (64 * antennas);
        DoubleStream.Builder sinrs = DoubleStream.builder();
        for (int k : IntStream.rangeClosed(-26, 26).filter(k -> k != 0).toArray()) {
            double[] sent = tone(pilot, 1, 0, k);
            double[][] h = {tone(y, antennas, starts[0], k), tone(y, antennas, starts[1], k)};
            Stream.of(h)
                    .forEach(v -> ComplexVectors.scale(
                            v, sent[0] / ComplexVectors.energy(sent), -sent[1] / ComplexVectors.energy(sent)));
            ZMatrixRMaj a = new ZMatrixRMaj(antennas, antennas);
            for (int l = 0; l < taps.length; l++) {
                ComplexVectors.addScaled(
                        taps[l], Math.cos(2 * Math.PI * k * l / 64), -Math.sin(2 * Math.PI * k * l / 64), a.data);
            }
            for (int i = 0; i < 2; i++) {
                ZMatrixRMaj row = new ZMatrixRMaj(1, antennas);
                CommonOps_ZDRM.mult(new ZMatrixRMaj(1, antennas, true, h[i]), a, row);
                sinrs.add(Decibels.of(ComplexVectors.productPower(row.data, h[1 - i])
                        / (noise * ComplexVectors.energy(row.data) + noise)));
            }
        }
        return sinrs.build().toArray();
    }

    /** One bin of the two symbols, taken from within their prefix. */
    private static double[] tone(float[] y, int antennas, int start, int k) {
        double[] sum = new double[2 * antennas];
        for (int n = 24; n < 24 + 128; n++) {
            int at = 2 * antennas * (start + n);
            double[] sample =
                    IntStream.range(at, at + sum.length).mapToDouble(j -> y[j]).toArray();
            ComplexVectors.addScaled(
                    sample, Math.cos(2 * Math.PI * k * n / 64), -Math.sin(2 * Math.PI * k * n / 64), sum);
        }
        return sum;
    }
}
