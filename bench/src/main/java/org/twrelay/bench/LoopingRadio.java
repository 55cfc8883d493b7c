package org.twrelay.bench;

import org.twrelay.Radio;
import org.twrelay.RadioInfo;
import org.twrelay.SampleBlock;

/**
 * Plays a scenario's uplink slots in a loop, with nothing between them but the first frame's calibration pilots. Like a
 * null sink, it discards what is sent.
 */
final class LoopingRadio implements Radio {
    private final Scenario scenario;
    private final int slotSamples;
    private final int turnSamples;

    private long time;
    private long receivedTime;

    LoopingRadio(Scenario scenario) {
        this.scenario = scenario;
        slotSamples = scenario.frame.slotSamples();
        turnSamples = scenario.frame.turnSamples();
    }

    @Override
    public RadioInfo info() {
        return scenario.info;
    }

    @Override
    public int receive(SampleBlock block, int offset, int maxSamples) {
        long turn = time / turnSamples;
        int position = (int) (time % turnSamples);
        boolean uplink = turn % 2 == 0;
        if (position == slotSamples) {
            time = (turn + 1) * turnSamples;
            time += uplink && turn > 0 ? turnSamples : 0;
            return LOST;
        }
        int count = Math.min(maxSamples, slotSamples - position);
        int first = uplink ? (int) (turn / 2 * slotSamples % scenario.uplinks.capacity()) : 0;
        block.copyFrom(uplink ? scenario.uplinks : scenario.pilots, first + position, offset, count);
        receivedTime = time;
        time += count;
        return count;
    }

    @Override
    public long receivedTime() {
        return receivedTime;
    }

    @Override
    public void transmit(SampleBlock block, boolean endOfBurst) {}
}
