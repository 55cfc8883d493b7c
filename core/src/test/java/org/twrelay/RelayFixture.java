package org.twrelay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.SplittableRandom;
import java.util.TreeMap;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** A blind frame with a new channel in each, for tests that run on one thread and on three, whatever the host. */
@ParameterizedClass
@EnumSource(
        names = {"SHARED", "DEDICATED"},
        value = RelayOptions.Threading.class)
abstract class RelayFixture {
    static final int M = 3;
    static final int SLOT = 1000;
    static final int TURN = 1100;
    static final int PERIOD = 2200;
    static final Frame BLIND = Frame.blind(
            SLOT, TURN - SLOT, new Frame.Window(0, 100), new Frame.Window(110, 238), new Frame.Window(260, 388), 0);

    final NavigableMap<Long, ZMatrixRMaj> matrices = new TreeMap<>();
    final List<double[]> estimates = new ArrayList<>();
    final RelayOptions options = new RelayOptions()
            .warmUpFrames(0)
            .blockSamples(128)
            .addListener(new RelayListener() {
                @Override
                public void onUpdate(ChannelUpdate update) {
                    matrices.put(update.time(), update.solution().matrix().toDense());
                    estimates.add(update.problem().uplink(0).clone());
                }
            });

    @Parameter
    RelayOptions.Threading threading;

    @BeforeEach
    void chooseThreads() {
        options.threading(threading, RelayOptions.Waiting.BACKOFF);
    }

    /** A new channel in each frame, about 30 dB over the noise. */
    static double[] channel(long frame, int terminal) {
        return new SplittableRandom(1000 * frame + terminal)
                .doubles(2 * M, -0.06, 0.06)
                .toArray();
    }

    static float[] uplink(int antenna, long time) {
        SplittableRandom noise = new SplittableRandom(~(time * M + antenna));
        float[] y = {(float) (1e-3 * noise.nextGaussian()), (float) (1e-3 * noise.nextGaussian())};
        long position = time % PERIOD;
        for (int i = 0; i < 2; i++) {
            Frame.Window window = BLIND.soundingWindow(i);
            if ((position >= window.start() && position < window.end()) || (position >= 400 && position < SLOT)) {
                double[] h = channel(time / PERIOD, i);
                double phase = new SplittableRandom(2 * time + i).nextDouble(2 * Math.PI);
                y[0] += (float) (h[2 * antenna] * Math.cos(phase) - h[2 * antenna + 1] * Math.sin(phase));
                y[1] += (float) (h[2 * antenna] * Math.sin(phase) + h[2 * antenna + 1] * Math.cos(phase));
            }
        }
        return y;
    }

    static ScriptedRadio live(int frames, ScriptedRadio.Signal signal) {
        return new ScriptedRadio(M, RadioInfo.Timing.LIVE, (long) frames * PERIOD, signal);
    }

    /** Every sample sent is A times the sample received a turn earlier, in bursts that are whole and ended. */
    void assertSentIsAy(ScriptedRadio radio, int turn) {
        assertThat(radio.protocolErrors).isEmpty();
        assertThat(radio.inBurst).isFalse();
        radio.sent.forEach((time, x) -> {
            ZMatrixRMaj y = new ZMatrixRMaj(M, 1);
            for (int m = 0; m < M; m++) {
                y.set(m, 0, uplink(m, time - turn)[0], uplink(m, time - turn)[1]);
            }
            ZMatrixRMaj expected = new ZMatrixRMaj(M, 1);
            CommonOps_ZDRM.mult(matrices.floorEntry(time - turn).getValue(), y, expected);
            for (int j = 0; j < 2 * M; j++) {
                assertThat((double) x[j]).isCloseTo(expected.data[j], within(1e-6));
            }
        });
    }
}
