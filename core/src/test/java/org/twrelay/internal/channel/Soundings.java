package org.twrelay.internal.channel;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.ejml.data.ZMatrixRMaj;
import org.twrelay.internal.Air;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.frame.LinkReport;
import org.twrelay.internal.frontend.NoiseCovariance;
import org.twrelay.internal.plan.Band;

/** What the tests of the estimators share. */
final class Soundings {
    private Soundings() {}

    /** Each antenna's noise, as it is known after many frames. */
    static NoiseCovariance noise(double... overNoise) {
        ZMatrixRMaj covariance = new ZMatrixRMaj(overNoise.length, overNoise.length);
        for (int m = 0; m < overNoise.length; m++) {
            covariance.set(m, m, overNoise[m] * Air.NOISE, 0);
        }
        NoiseCovariance noise = new NoiseCovariance(overNoise.length);
        noise.set(covariance, 2048, true);
        return noise;
    }

    /** The power of an estimate's error over the channel's, whatever phase the two have in common. */
    static double error(double[] estimate, double[] channel) {
        double phase = Math.atan2(ComplexVectors.innerIm(channel, estimate), ComplexVectors.innerRe(channel, estimate));
        return ComplexVectors.distanceSquared(estimate, Air.times(channel, 1, phase)) / ComplexVectors.energy(channel);
    }

    /** At some cycles a sample, of paths that each have a channel and a delay. */
    static double[] response(double frequency, double[][] paths, double... delays) {
        double[] sum = new double[paths[0].length];
        for (int p = 0; p < paths.length; p++) {
            double[] turned = Air.times(paths[p], 1, -2 * Math.PI * frequency * delays[p]);
            Arrays.setAll(sum, j -> sum[j] + turned[j]);
        }
        return sum;
    }

    /** The same at each point of a band in turn. */
    static double[] response(Band band, double[][] paths, double... delays) {
        return DoubleStream.of(band.frequencies())
                .flatMap(frequency -> DoubleStream.of(response(frequency, paths, delays)))
                .toArray();
    }

    /** For {@link Air#REPORTING}, of the last frame's beacon. */
    static LinkReport report(double beaconSnrDb, double sinrDb, int sinrAgeFrames) {
        LinkReport report = new LinkReport(true, 2);
        report.beaconSnrDb = beaconSnrDb;
        report.beaconAgeFrames = 1;
        report.sinrDb = sinrDb;
        report.sinrAgeFrames = sinrAgeFrames;
        return report;
    }
}
