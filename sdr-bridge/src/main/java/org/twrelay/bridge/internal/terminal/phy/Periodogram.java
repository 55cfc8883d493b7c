package org.twrelay.bridge.internal.terminal.phy;

import java.util.Arrays;
import org.agrona.BitUtil;

/** The highest point of a periodogram, by a radix-2 FFT with decimation in frequency that allocates nothing. */
final class Periodogram {
    private final int samples;
    private final int size;
    private final float[] re;
    private final float[] im;
    /** The twiddles of the stage whose butterflies span h start at h. */
    private final float[] cosines;

    private final float[] sines;
    private int peak;

    /** For this many samples, which it pads to a power of two. */
    Periodogram(int samples) {
        this.samples = samples;
        size = BitUtil.findNextPositivePowerOfTwo(samples);
        re = new float[size];
        im = new float[size];
        cosines = new float[size];
        sines = new float[size];
        for (int j = 1; j < size; j++) {
            int half = Integer.highestOneBit(j);
            cosines[j] = (float) Math.cos(Math.PI * (j - half) / half);
            sines[j] = (float) -Math.sin(Math.PI * (j - half) / half);
        }
    }

    /** Returns the highest power over the mean of all, which is NaN for silence. */
    double findPeak(float[] x) {
        for (int n = 0; n < samples; n++) {
            re[n] = x[2 * n];
            im[n] = x[2 * n + 1];
        }
        Arrays.fill(re, samples, size, 0);
        Arrays.fill(im, samples, size, 0);
        for (int half = size / 2; half > 0; half /= 2) {
            for (int first = 0; first < size; first += 2 * half) {
                butterflies(first, half);
            }
        }
        double sum = 0;
        float highest = 0;
        for (int k = 0; k < size; k++) {
            float power = re[k] * re[k] + im[k] * im[k];
            sum += power;
            if (power > highest) {
                highest = power;
                peak = k;
            }
        }
        return highest / (sum / size);
    }

    /** The frequency of that peak, in radians a sample from -π on. */
    double peakStep() {
        // The bins are in bit-reversed order, so the reversed index is the frequency as a signed fraction of π.
        return -Math.PI * Integer.reverse(peak) / Integer.MIN_VALUE;
    }

    private void butterflies(int first, int half) {
        for (int k = 0; k < half; k++) {
            int a = first + k;
            float differenceRe = re[a] - re[a + half];
            float differenceIm = im[a] - im[a + half];
            re[a] += re[a + half];
            im[a] += im[a + half];
            re[a + half] = differenceRe * cosines[half + k] - differenceIm * sines[half + k];
            im[a + half] = differenceRe * sines[half + k] + differenceIm * cosines[half + k];
        }
    }
}
