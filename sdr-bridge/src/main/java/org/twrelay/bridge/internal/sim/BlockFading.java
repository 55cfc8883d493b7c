package org.twrelay.bridge.internal.sim;

import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import org.twrelay.bridge.TestbedOptions;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.dsp.Signals;

/** Flat channels that stand still within a slot: Rayleigh fading, or the rows of a file. */
final class BlockFading implements ChannelModel {
    private final double[][] channels;
    private final SplittableRandom random;
    private final double[][][] measured;
    private final double[] amplitudes;
    private final double memoryPerSlot;
    private int row;

    BlockFading(Scenario scenario, List<double[][]> rows, SplittableRandom random) {
        this.random = random;
        channels = new double[2][2 * scenario.antennas()];
        measured = rows.toArray(double[][][]::new);
        amplitudes = new double[] {scenario.channelAmplitude(0), scenario.channelAmplitude(1)};
        double coherenceFrames = scenario.get(TestbedOptions.COHERENCE_FRAMES);
        memoryPerSlot = coherenceFrames > 0 ? Math.exp(-0.5 / coherenceFrames) : 0;
        drift(0);
    }

    /** A path that never changes, and differs between the antennas only in its phase. */
    static BlockFading lineOfSight(Scenario scenario, SplittableRandom random) {
        double[][] pair = new double[2][2 * scenario.antennas()];
        for (double[] channel : pair) {
            for (int j = 0; j < channel.length; j += 2) {
                double phase = random.nextDouble(2 * Math.PI);
                channel[j] = Math.cos(phase);
                channel[j + 1] = Math.sin(phase);
            }
        }
        return new BlockFading(scenario, Collections.singletonList(pair), random);
    }

    /** Slow fading moves on between the two slots too; otherwise a channel lasts for a frame. */
    @Override
    public void nextSlot(long time, boolean uplink) {
        if (measured.length == 0 && (uplink || memoryPerSlot > 0)) {
            drift(memoryPerSlot);
        } else if (measured.length > 0 && uplink) {
            for (int i = 0; i < 2; i++) {
                System.arraycopy(measured[row][i], 0, channels[i], 0, channels[i].length);
                ComplexVectors.scale(channels[i], amplitudes[i]);
            }
            row = (row + 1) % measured.length;
        }
    }

    @Override
    public void respond(int terminal, double frequency, double[] channel) {
        ComplexVectors.copy(channels[terminal], channel);
    }

    @Override
    public void carry(float[] in, int terminal, int antenna, int slotStart, int from, int to, float[] out) {
        Signals.addScaled(in, from, to, channels[terminal], antenna, out);
    }

    private void drift(double memory) {
        for (int i = 0; i < 2; i++) {
            double fresh = amplitudes[i] * Math.sqrt((1 - memory * memory) / 2);
            for (int j = 0; j < channels[i].length; j++) {
                channels[i][j] = memory * channels[i][j] + fresh * random.nextGaussian();
            }
        }
    }
}
