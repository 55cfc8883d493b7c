package org.twrelay.bridge.internal.uhd;

import java.lang.ref.Reference;
import java.util.Map;
import java.util.Objects;
import org.twrelay.Counters;
import org.twrelay.RadioInfo;
import org.twrelay.SampleBlock;
import org.twrelay.bridge.UsrpOptions;
import org.twrelay.bridge.UsrpRadio;
import org.twrelay.internal.OffHeap;

/**
 * Stands between callers and C. A block must have the device's shape, and stays reachable while C has its address, as
 * does the device's own memory; and nothing gets through once the device is closed.
 */
public final class GuardedUsrp implements UsrpRadio {
    private final StreamingUsrp usrp;
    private final RadioInfo info;
    private final StreamGuard receiving = new StreamGuard("receive");
    private final StreamGuard sending = new StreamGuard("transmit");

    public GuardedUsrp(UsrpOptions options) {
        OffHeap.requireAccess();
        usrp = new StreamingUsrp(DeviceArgs.reconcile(options));
        info = usrp.info();
    }

    @Override
    public String identity() {
        return usrp.identity();
    }

    @Override
    public double frequencyHz() {
        return usrp.frequencyHz();
    }

    @Override
    public Map<String, String> facts() {
        return usrp.facts();
    }

    @Override
    public int packetSamples() {
        return usrp.packetSamples();
    }

    @Override
    public int bufferSamples() {
        return usrp.bufferSamples();
    }

    @Override
    public RadioInfo info() {
        return info;
    }

    @Override
    public void start(Counters counters) {
        receiving.enter();
        try {
            usrp.start(counters);
        } finally {
            leave(receiving, counters);
        }
    }

    @Override
    public int receive(SampleBlock block, int offset, int maxSamples) {
        requireShape(block);
        Objects.checkFromIndexSize(offset, maxSamples, block.capacity());
        receiving.enter();
        try {
            return usrp.receive(block, offset, maxSamples);
        } finally {
            leave(receiving, block);
        }
    }

    @Override
    public long receivedTime() {
        return usrp.receivedTime();
    }

    @Override
    public void transmit(SampleBlock block, boolean endOfBurst) {
        requireShape(block);
        sending.enter();
        try {
            usrp.transmit(block, endOfBurst);
        } finally {
            leave(sending, block);
        }
    }

    @Override
    public void transmitAlone(SampleBlock block, int antenna) {
        requireShape(block);
        Objects.checkIndex(antenna, info.antennas());
        sending.enter();
        try {
            usrp.transmitAlone(block, antenna);
        } finally {
            leave(sending, block);
        }
    }

    @Override
    public long pollFailedBurst() {
        sending.enter();
        try {
            return usrp.pollFailedBurst();
        } finally {
            leave(sending, usrp);
        }
    }

    @Override
    public long nanoTimeOf(long time) {
        return usrp.nanoTimeOf(time);
    }

    @Override
    public double cancelDelay(double lateSamples) {
        return usrp.cancelDelay(lateSamples);
    }

    @Override
    public void flush() {
        usrp.flush();
    }

    @Override
    public synchronized void close() {
        receiving.close();
        sending.close();
        usrp.close();
    }

    private void requireShape(SampleBlock block) {
        if (block.format() != info.format() || block.antennas() < info.antennas()) {
            throw new IllegalArgumentException(
                    "this USRP takes blocks with " + info.antennas() + " rows of " + info.format() + ", not "
                            + block.antennas() + " of " + block.format() + "; build them from its info()");
        }
    }

    private void leave(StreamGuard guard, Object inUse) {
        try {
            guard.leave();
        } finally {
            Reference.reachabilityFence(inUse);
            Reference.reachabilityFence(usrp);
        }
    }
}
