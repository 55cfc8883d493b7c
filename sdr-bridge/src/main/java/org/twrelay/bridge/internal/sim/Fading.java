package org.twrelay.bridge.internal.sim;

import java.util.SplittableRandom;
import org.twrelay.bridge.TestbedOptions;
import org.twrelay.internal.ComplexVectors;

/** The channel through the air from each terminal to each antenna, which is the same both ways. */
final class Fading {
    final double[][] channels;

    private final SplittableRandom random;
    private final double[][][] measured;
    private final double amplitude;
    private final double memoryPerSlot;
    private int row;

    Fading(Scene scene, SplittableRandom random) {
        this.random = random;
        channels = new double[2][2 * scene.antennas()];
        measured = scene.get(TestbedOptions.MEASURED_CHANNELS).toArray(double[][][]::new);
        amplitude = Math.sqrt(scene.channelPower());
        memoryPerSlot = scene.get(TestbedOptions.COHERENCE_FRAMES) > 0
                ? Math.exp(-0.5 / scene.get(TestbedOptions.COHERENCE_FRAMES))
                : 0;
        drift(0);
    }

    /** Slow fading moves on between the two slots too; otherwise a channel lasts for a frame. */
    void nextSlot(boolean uplink) {
        if (measured.length == 0 && (uplink || memoryPerSlot > 0)) {
            drift(memoryPerSlot);
        } else if (measured.length > 0 && uplink) {
            for (int i = 0; i < 2; i++) {
                System.arraycopy(measured[row][i], 0, channels[i], 0, channels[i].length);
                ComplexVectors.scale(channels[i], amplitude);
            }
            row = (row + 1) % measured.length;
        }
    }

    private void drift(double memory) {
        double fresh = amplitude * Math.sqrt((1 - memory * memory) / 2);
        for (double[] channel : channels) {
            for (int j = 0; j < channel.length; j++) {
                channel[j] = memory * channel[j] + fresh * random.nextGaussian();
            }
        }
    }
}
