package org.twrelay.internal.frontend;

import org.ejml.data.ZMatrixRMaj;
import org.twrelay.Frame;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.dsp.ComplexMatrices;
import org.twrelay.internal.kernel.Kernel;

/**
 * The sample covariance of the quiet windows, as an exponential average over frames. A burst from one direction is kept
 * out of that average, and remembered for the beams. The receive stage owns it.
 */
public final class NoiseEstimator {
    /** With the shortest quiet window of our frames, 128 samples, each power then has a deviation under 0.1 dB. */
    private static final int AVERAGED_FRAMES = 16;

    /** 6 dB, which no window scatters by: a new situation, such as an interferer, which restarts the average. */
    private static final double JUMP = 4;

    /** Bursts for a tenth of the time fill this many windows in a row once in 200. A source that does is steady. */
    private static final int STEADY_WINDOWS = 3;

    private final Kernel kernel;
    private final int antennas;
    private final boolean whiten;
    private final Frame.Window quiet;
    private final int framesPerUpdate;
    private final SampleBlock products;
    private final ZMatrixRMaj window;
    private final ZMatrixRMaj average;
    private final NoiseCovariance covariance;
    private final BurstMemory bursts;
    private final NoiseCovariance withBursts;
    private final NoiseFloor floor;
    private int burstsInARow;
    private double floorPower = Double.NaN;
    private int averaged;
    private int framesToSkip;

    public NoiseEstimator(Kernel kernel, int antennas, Frame.Window quiet, boolean whiten) {
        this.kernel = kernel;
        this.antennas = antennas;
        this.quiet = quiet;
        this.whiten = whiten;
        // Factoring costs M³, so beyond 8 antennas it is done less often, and its cost a frame stays linear in M.
        framesPerUpdate = Math.max(1, antennas * antennas / 64);
        products = new SampleBlock(antennas, antennas, SampleFormat.CF32);
        window = new ZMatrixRMaj(antennas, antennas);
        average = new ZMatrixRMaj(antennas, antennas);
        covariance = new NoiseCovariance(antennas);
        bursts = new BurstMemory(antennas);
        withBursts = new NoiseCovariance(antennas);
        floor = new NoiseFloor(antennas);
    }

    public void update(SampleBlock preamble) {
        if (averaged == AVERAGED_FRAMES && --framesToSkip > 0) {
            return;
        }
        framesToSkip = framesPerUpdate;
        measure(preamble);
        bursts.age();
        double rise = averaged == 0 ? Double.NaN : covariance.whitenedEnergy(products) / (antennas * quiet.length());
        boolean isBurst = whiten && rise > JUMP && bursts.learn(window, average);
        burstsInARow = isBurst ? burstsInARow + 1 : 0;
        if (burstsInARow % STEADY_WINDOWS == 0) {
            absorb(rise);
        }
        boolean any = bursts.addTo(average, window);
        if (any) {
            withBursts.set(window, averaged * quiet.length(), whiten);
        }
        covariance.setWithBursts(any ? withBursts : covariance);
    }

    private void absorb(double rise) {
        floorPower = Double.NaN;
        boolean fell = ComplexMatrices.trace(window) < ComplexMatrices.trace(average) / JUMP;
        averaged = rise < JUMP && !fell ? Math.min(averaged + 1, AVERAGED_FRAMES) : 1;
        double weight = 1.0 / averaged;
        for (int j = 0; j < average.data.length; j++) {
            average.data[j] = (1 - weight) * average.data[j] + weight * window.data[j];
        }
        covariance.set(average, averaged * quiet.length(), whiten);
    }

    /** The estimator's own, which changes with each update. */
    public NoiseCovariance covariance() {
        return covariance;
    }

    /** As it was measured, with or without whitening. */
    public double power(int antenna) {
        return average.getReal(antenna, antenna);
    }

    /** The mean noise of the receivers themselves, without any interferer. */
    public double floorPower() {
        if (Double.isNaN(floorPower)) {
            double mean = covariance.totalPower() / antennas;
            double own = floor.beneathInterferers(average, averaged * quiet.length());
            floorPower = Double.isNaN(own) ? mean : Math.max(own, NoiseCovariance.LOADING * mean);
        }
        return floorPower;
    }

    private void measure(SampleBlock preamble) {
        int length = quiet.length();
        kernel.project(preamble, preamble, quiet.start(), length, products);
        for (int j = 0; j < antennas; j++) {
            for (int m = 0; m < antennas; m++) {
                window.set(m, j, products.re(m, j) / length, m == j ? 0 : products.im(m, j) / length);
            }
        }
    }
}
