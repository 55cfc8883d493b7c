package org.twrelay.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.twrelay.Frame;
import org.twrelay.RadioInfo;
import org.twrelay.RelayOptions;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.internal.frame.LinkReport;
import org.twrelay.internal.frame.Waveform;
import org.twrelay.internal.plan.Plan;

/**
 * One slot as the relay's antennas hear it, by the system model and with none of the code under test: what a test puts
 * in, and white noise that is new in each frame. A channel has one complex gain for each antenna, interleaved.
 */
public final class Air {
    /** The power of each antenna's noise, unless a test sets another. */
    public static final double NOISE = 1e-6;

    public static final Frame PILOT = Frame.pilot(1024, 64, 8, false);

    /** With a beacon, and reports of the SINR. */
    public static final Frame REPORTING = Frame.pilot(1024, 64, 8, true, 2);

    public static final Frame BLIND =
            Frame.blind(1024, 64, new Frame.Window(0, 128), new Frame.Window(160, 416), new Frame.Window(448, 704), 8);

    /** Its pilots are the released payloads' first symbols, and fill their windows. */
    public static final Frame KNOWN = BLIND.withPilots(
            Waveform.burst(Waveform.symbols(Waveform.Code.PAYLOAD1, 116)),
            Waveform.burst(Waveform.symbols(Waveform.Code.PAYLOAD2, 116)));

    /** A burst that starts between two samples is followed this far beyond its ends. */
    private static final int TAIL_SAMPLES = 16;

    private record Source(Frame.Window window, double[] channel) {}

    private final Frame frame;
    private final double[][] rows;
    private final List<Source> sources = new ArrayList<>();
    private double noisePower = NOISE;

    public Air(Plan plan) {
        frame = plan.frame();
        rows = new double[plan.antennas()][2 * frame.slotSamples()];
    }

    /** For a live radio of floats at 1 MS/s. */
    public static Plan plan(int antennas, Frame frame, RelayOptions options) {
        return Plan.of(new RadioInfo(antennas, 1e6, SampleFormat.CF32, RadioInfo.Timing.LIVE), frame, options);
    }

    /** A random direction, whose power over all antennas is this far over {@link #NOISE}. */
    public static double[] channel(int antennas, long seed, double snrDb) {
        SplittableRandom random = new SplittableRandom(seed);
        double[] channel = new double[2 * antennas];
        double energy = 0;
        for (int j = 0; j < channel.length; j++) {
            channel[j] = random.nextGaussian();
            energy += channel[j] * channel[j];
        }
        return times(channel, Math.sqrt(NOISE * Math.pow(10, snrDb / 10) / energy), 0);
    }

    /** A copy of a channel, times a gain and turned by a phase in radians. */
    public static double[] times(double[] channel, double gain, double phase) {
        double[] product = new double[channel.length];
        for (int j = 0; j < channel.length; j += 2) {
            product[j] = gain * (channel[j] * Math.cos(phase) - channel[j + 1] * Math.sin(phase));
            product[j + 1] = gain * (channel[j] * Math.sin(phase) + channel[j + 1] * Math.cos(phase));
        }
        return product;
    }

    /** A copy of a channel as only one antenna hears it. */
    public static double[] only(int antenna, double[] channel) {
        double[] alone = new double[channel.length];
        System.arraycopy(channel, 2 * antenna, alone, 2 * antenna, 2);
        return alone;
    }

    public Air noise(double power) {
        noisePower = power;
        return this;
    }

    /** One path of a terminal's pilot. */
    public Air pilot(int terminal, double lateSamples, double[] channel) {
        return add(frame.pilotSamples(terminal), frame.pilotStart(terminal) + lateSamples, channel);
    }

    /** One path of one of our pilots, with the report that follows it. */
    public Air sounding(int terminal, LinkReport report, double lateSamples, double[] channel) {
        float[] symbols = new float[2 * frame.soundingSymbols()];
        System.arraycopy(Waveform.pilotSymbols(terminal), 0, symbols, 0, 2 * Waveform.PILOT_SYMBOLS);
        report.encode(symbols, Waveform.PILOT_SYMBOLS);
        return add(Waveform.burst(symbols), frame.pilotStart(terminal) + lateSamples, channel);
    }

    /** A source of white Gaussian samples of unit power, which are new in each frame. */
    public Air source(Frame.Window window, double[] channel) {
        sources.add(new Source(window, channel));
        return this;
    }

    /** Adds a constant to each antenna. */
    public Air offset(double[] dc) {
        for (int n = 0; n < frame.slotSamples(); n++) {
            add(rows, n, 1, 0, dc);
        }
        return this;
    }

    /** Gives the bursts so far a carrier offset, in radians a sample, with no turn at the given sample. */
    public Air turn(double step, double sample) {
        for (double[] row : rows) {
            for (int j = 0; j < row.length; j += 2) {
                double[] turned = times(new double[] {row[j], row[j + 1]}, 1, step * (j / 2.0 - sample));
                System.arraycopy(turned, 0, row, j, 2);
            }
        }
        return this;
    }

    /** Adds a burst, by sinc interpolation where it starts between two samples. */
    public Air add(float[] burst, double start, double[] channel) {
        int first = (int) Math.floor(start);
        double fraction = start - first;
        double sine = Math.sin(Math.PI * fraction) / Math.PI;
        int length = burst.length / 2;
        int tail = fraction == 0 ? 0 : TAIL_SAMPLES;
        for (int n = Math.max(-tail, -first); n < Math.min(length + tail, frame.slotSamples() - first); n++) {
            double re = fraction == 0 ? burst[2 * n] : 0;
            double im = fraction == 0 ? burst[2 * n + 1] : 0;
            for (int k = 0; fraction > 0 && k < length; k++) {
                double sinc = ((n - k) % 2 == 0 ? -sine : sine) / (n - k - fraction);
                re += sinc * burst[2 * k];
                im += sinc * burst[2 * k + 1];
            }
            add(rows, first + n, re, im, channel);
        }
        return this;
    }

    /** The uplink slot of a frame, whose number seeds its noise and its sources. */
    public SampleBlock heard(long number) {
        SplittableRandom random = new SplittableRandom(~number);
        double[][] sums = new double[rows.length][];
        for (int m = 0; m < rows.length; m++) {
            sums[m] = rows[m].clone();
            for (int j = 0; j < sums[m].length; j++) {
                sums[m][j] += Math.sqrt(noisePower / 2) * random.nextGaussian();
            }
        }
        for (Source source : sources) {
            for (int n = source.window().start(); n < source.window().end(); n++) {
                double re = random.nextGaussian() / Math.sqrt(2);
                add(sums, n, re, random.nextGaussian() / Math.sqrt(2), source.channel());
            }
        }
        SampleBlock slot = new SampleBlock(rows.length, frame.slotSamples(), SampleFormat.CF32);
        for (int m = 0; m < rows.length; m++) {
            for (int n = 0; n < slot.capacity(); n++) {
                slot.set(m, n, (float) sums[m][2 * n], (float) sums[m][2 * n + 1]);
            }
        }
        slot.setSpan(number * frame.periodSamples(), slot.capacity());
        return slot;
    }

    private static void add(double[][] to, int sample, double re, double im, double[] channel) {
        for (int m = 0; m < to.length; m++) {
            to[m][2 * sample] += channel[2 * m] * re - channel[2 * m + 1] * im;
            to[m][2 * sample + 1] += channel[2 * m] * im + channel[2 * m + 1] * re;
        }
    }
}
