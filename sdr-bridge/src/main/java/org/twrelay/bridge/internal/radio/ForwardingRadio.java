package org.twrelay.bridge.internal.radio;

import org.twrelay.Counters;
import org.twrelay.Radio;
import org.twrelay.RadioInfo;
import org.twrelay.SampleBlock;

/** Passes every call on to another radio, for wrappers that watch a few of them. */
public abstract class ForwardingRadio implements Radio {
    private final Radio radio;

    protected ForwardingRadio(Radio radio) {
        this.radio = radio;
    }

    @Override
    public RadioInfo info() {
        return radio.info();
    }

    @Override
    public int packetSamples() {
        return radio.packetSamples();
    }

    @Override
    public int bufferSamples() {
        return radio.bufferSamples();
    }

    @Override
    public void start(Counters counters) {
        radio.start(counters);
    }

    @Override
    public int receive(SampleBlock block, int offset, int maxSamples) {
        return radio.receive(block, offset, maxSamples);
    }

    @Override
    public long receivedTime() {
        return radio.receivedTime();
    }

    @Override
    public void transmit(SampleBlock block, boolean endOfBurst) {
        radio.transmit(block, endOfBurst);
    }

    @Override
    public void transmitAlone(SampleBlock block, int antenna) {
        radio.transmitAlone(block, antenna);
    }

    @Override
    public long pollFailedBurst() {
        return radio.pollFailedBurst();
    }

    @Override
    public long nanoTimeOf(long time) {
        return radio.nanoTimeOf(time);
    }

    @Override
    public double cancelDelay(double lateSamples) {
        return radio.cancelDelay(lateSamples);
    }

    @Override
    public void nothingMoreBefore(long time) {
        radio.nothingMoreBefore(time);
    }

    @Override
    public void flush() {
        radio.flush();
    }

    @Override
    public void close() {
        radio.close();
    }
}
