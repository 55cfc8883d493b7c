package org.twrelay.bridge.internal.terminal.phy;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class RateAdapterTest {
    private final SplittableRandom random = new SplittableRandom(1);
    private final RateAdapter adapter = new RateAdapter();

    /** Plays frames whose SINR scatters, and is read too high by a bias. Returns the share that was lost. */
    private double play(int frames, double sinrDb, double biasDb) {
        int lost = 0;
        for (int frame = 0; frame < frames; frame++) {
            double trueDb = sinrDb + 0.1 * random.nextGaussian();
            boolean whole = trueDb >= adapter.request().neededSinrDb;
            adapter.decoded(adapter.request(), whole);
            adapter.measured(trueDb + biasDb + 0.1 * random.nextGaussian());
            lost += whole ? 0 : 1;
        }
        return (double) lost / frames;
    }

    @Test
    void itFollowsAFadeInTwoFramesAndComesBack() {
        assertThat(adapter.request()).isEqualTo(Rate.LOWEST);
        play(1, 20, 0);
        assertThat(adapter.request()).isEqualTo(Rate.QAM64_5_6);
        assertThat(play(20, 8.5, 0)).isEqualTo(0.1);
        assertThat(adapter.request()).isEqualTo(Rate.QAM16_1_2);
        play(100, -5, 0);
        play(2, 19, 0);
        assertThat(adapter.request()).isEqualTo(Rate.QAM64_5_6);
    }

    @Test
    void aLoneFrameThatIsMissedChangesNothing() {
        play(5, 20, 0);
        adapter.measured(Double.NEGATIVE_INFINITY);
        assertThat(adapter.request()).isEqualTo(Rate.QAM64_5_6);
    }

    @Test
    void theMarginMakesUpForAnSinrThatFlatters() {
        play(50, 9, 3);
        assertThat(play(1000, 9, 3)).isBetween(0.08, 0.12);
    }
}
