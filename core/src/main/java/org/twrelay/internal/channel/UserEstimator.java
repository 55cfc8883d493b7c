package org.twrelay.internal.channel;

import java.util.Arrays;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.twrelay.ChannelEstimator;
import org.twrelay.Frame;
import org.twrelay.SampleBlock;
import org.twrelay.internal.Allocations;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.frontend.NoiseCovariance;
import org.twrelay.internal.plan.Plan;

/** Hands a sounding that was heard to a user's estimator, and puts its channel in place of the relay's own. */
final class UserEstimator implements ChannelEstimator.Sounding {
    private final ChannelEstimator user;
    private final int terminal;
    private final int antennas;
    private final double amplitude;
    private final float[] sent;
    private final double[] band;

    /** What the user sees is written anew for each call, since it may have been changed in the last. */
    private final ZMatrixRMaj samples;

    private final ZMatrixRMaj pilot;
    private final ZMatrixRMaj covariance;
    private final ZMatrixRMaj h;
    private final double[] frequencies;
    private ZMatrixRMaj noiseFactor;
    private long time;

    UserEstimator(ChannelEstimator user, Plan plan, int terminal) {
        this.user = user;
        this.terminal = terminal;
        Frame frame = plan.frame();
        antennas = plan.antennas();
        amplitude = Math.sqrt(plan.terminalPower(terminal));
        sent = frame.hasPilots()
                ? frame.pilotSamples(terminal)
                : new float[2 * frame.soundingWindow(terminal).length()];
        band = plan.band().frequencies();
        frequencies = band.clone();
        samples = new ZMatrixRMaj(antennas, sent.length / 2);
        pilot = new ZMatrixRMaj(1, sent.length / 2);
        covariance = new ZMatrixRMaj(antennas, antennas);
        noiseFactor = new ZMatrixRMaj(antennas, antennas);
        h = new ZMatrixRMaj(antennas, band.length);
    }

    /** Returns whether it gave a channel that can be used. */
    boolean replace(SampleBlock preamble, NoiseCovariance noise, ChannelEstimate estimate) {
        load(preamble, estimate);
        noiseFactor = noise.factor();
        long bytesBefore = Allocations.ofThisThread();
        boolean found = user.estimate(this, h);
        Allocations.disownSince(bytesBefore);
        double energy = ComplexVectors.energy(h.data);
        // A NaN would stay in the predictor for good.
        if (!(found && h.numRows == antennas && h.numCols == band.length && energy > 0 && Double.isFinite(energy))) {
            return false;
        }
        for (int k = 0, at = 0; k < band.length; k++) {
            for (int m = 0; m < antennas; m++) {
                estimate.channel[at++] = amplitude * h.getReal(m, k);
                estimate.channel[at++] = amplitude * h.getImag(m, k);
            }
        }
        return true;
    }

    private void load(SampleBlock preamble, ChannelEstimate estimate) {
        int length = sent.length / 2;
        time = preamble.time() + estimate.start;
        samples.reshape(antennas, length);
        pilot.reshape(1, length);
        h.reshape(antennas, band.length);
        Arrays.fill(samples.data, 0);
        for (int m = 0; m < antennas; m++) {
            for (int n = 0, at = estimate.start; n < length && at < preamble.length(); n++, at++) {
                samples.set(m, n, preamble.re(m, at), preamble.im(m, at));
            }
            for (int k = 0, at = 2 * m; k < band.length; k++, at += 2 * antennas) {
                h.set(m, k, estimate.channel[at] / amplitude, estimate.channel[at + 1] / amplitude);
            }
        }
        for (int j = 0; j < sent.length; j++) {
            pilot.data[j] = amplitude * sent[j];
        }
        ComplexVectors.copy(band, frequencies);
    }

    @Override
    public int terminal() {
        return terminal;
    }

    @Override
    public long time() {
        return time;
    }

    @Override
    public ZMatrixRMaj samples() {
        return samples;
    }

    @Override
    public ZMatrixRMaj pilot() {
        return pilot;
    }

    @Override
    public ZMatrixRMaj noiseCovariance() {
        covariance.reshape(antennas, antennas);
        CommonOps_ZDRM.multTransB(noiseFactor, noiseFactor, covariance);
        return covariance;
    }

    @Override
    public double[] frequencies() {
        return frequencies;
    }
}
