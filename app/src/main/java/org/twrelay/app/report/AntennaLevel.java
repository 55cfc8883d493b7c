package org.twrelay.app.report;

import org.twrelay.SampleBlock;
import org.twrelay.internal.dsp.Decibels;

/** One antenna's level, DC offset and clipping over the samples given to it. */
public final class AntennaLevel {
    private final double clipLevel;
    private double sumRe;
    private double sumIm;
    private double energy;
    private double peak;
    private long samples;
    private long clipped;
    private long notFinite;

    public AntennaLevel(double clipLevel) {
        this.clipLevel = clipLevel;
    }

    public void add(SampleBlock block, int antenna, int count) {
        for (int n = 0; n < count; n++) {
            double re = block.re(antenna, n);
            double im = block.im(antenna, n);
            double larger = Math.max(Math.abs(re), Math.abs(im));
            if (Double.isFinite(larger)) {
                sumRe += re;
                sumIm += im;
                energy += re * re + im * im;
                peak = Math.max(peak, larger);
                clipped += larger >= clipLevel ? 1 : 0;
                samples++;
            } else {
                notFinite++;
            }
        }
    }

    public double levelDb() {
        return Decibels.of(energy / samples);
    }

    public double peak() {
        return peak;
    }

    public double dcRe() {
        return sumRe / samples;
    }

    public double dcIm() {
        return sumIm / samples;
    }

    /** The samples whose I or Q is at the end of the range. */
    public long clipped() {
        return clipped;
    }

    public long notFinite() {
        return notFinite;
    }
}
