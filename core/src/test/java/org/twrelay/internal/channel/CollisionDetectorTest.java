package org.twrelay.internal.channel;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.twrelay.internal.Air;

class CollisionDetectorTest {
    private static final double[] CHANNEL = {3, 0, 0, 4};

    private final CollisionDetector detector = new CollisionDetector(2);

    private long hitsIn(int soundings, double strayShare) {
        return IntStream.range(0, soundings)
                .filter(k -> detector.isHit(strayShare))
                .count();
    }

    @ParameterizedTest
    @CsvSource({
        "2, 0, 0.49, false",
        "2, 0, 0.51, true",
        "3, 0, 0.019, false",
        "3, 0, 0.021, true",
        "3, -1, 0.019, false",
        "9, 0.05, 0.31, false",
        "9, 0.05, 0.33, true"
    })
    void aHitIsSixTimesWhatIsUsualAndAFiftiethMoreOrAtFirstAHalf(int before, double usual, double share, boolean hit) {
        hitsIn(before, usual);
        assertThat(detector.isHit(share)).isEqualTo(hit);
    }

    @Test
    void aTroubleThatLastsForEightSoundingsIsTheNewStateOfThings() {
        hitsIn(14, 0);
        assertThat(detector.knowsWhatIsUsual()).isFalse();
        hitsIn(1, 0);
        assertThat(detector.knowsWhatIsUsual()).isTrue();
        assertThat(hitsIn(8, 0.3)).isEqualTo(8);
        assertThat(detector.knowsWhatIsUsual()).isFalse();
        assertThat(hitsIn(8, 0.3)).isZero();
    }

    @ParameterizedTest
    @CsvSource({"1.09, true", "1.12, false", "0.91, true", "0.89, false"})
    void aChannelThatMovedByUnderMinus20DecibelsStandsInWhateverItsPhase(double gain, boolean steady) {
        double[] last = Air.times(CHANNEL, gain, 2);
        detector.keep(CHANNEL);
        assertThat(detector.isSteady()).isFalse();
        detector.keep(last);
        double[] hit = new double[4];
        assertThat(detector.standIn(hit)).isEqualTo(steady).isEqualTo(detector.isSteady());
        assertThat(hit).isEqualTo(steady ? last : new double[4]);
    }
}
