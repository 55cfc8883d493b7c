package org.twrelay.bridge.internal.terminal.phy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.twrelay.bridge.LinkQuality;
import org.twrelay.internal.dsp.Decibels;

class LinkMeterTest {
    @Test
    void aMissedFrameCountsAgainstTheLinkButNotAsHeard() {
        LinkMeter meter = new LinkMeter(10);
        assertThat(meter.quality().sinrDb()).isNaN();
        meter.heard(9, new float[1000]);
        assertThat(meter.constellation()).hasSize(800);
        meter.heard(9, new float[0]);
        meter.heard(4, new float[] {1, 2});
        meter.missed();
        meter.countErrors(new byte[] {0, 1, 1, 0, 0});

        assertThat(meter.outage()).isEqualTo(0.5);
        assertThat(meter.framesOnTarget()).isEqualTo(2);
        assertThat(meter.constellation()).containsExactly(1, 2);
        LinkQuality quality = meter.quality();
        assertThat(quality.frames()).isEqualTo(3);
        assertThat(quality.bitErrorRate()).isEqualTo(0.4);
        assertThat(quality.sinrDb()).isCloseTo(Decibels.of((0.9 + 0.9 + 0.8) / (0.1 + 0.1 + 0.2 + 1)), within(1e-9));
    }
}
