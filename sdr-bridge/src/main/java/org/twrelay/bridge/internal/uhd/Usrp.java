package org.twrelay.bridge.internal.uhd;

import java.lang.ref.Reference;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.twrelay.Counters;
import org.twrelay.Radio;
import org.twrelay.RadioInfo;
import org.twrelay.RelayException;
import org.twrelay.SampleBlock;
import org.twrelay.bridge.UsrpOptions;
import org.twrelay.internal.OffHeap;

/**
 * A device that is set up, with its streams and its lock monitor. It stands between callers and C: a block must have
 * the device's shape, and stays reachable while C has its address, as does the device's own memory; and nothing gets
 * through once the device is closed. Its threads are those of any {@link Radio}.
 */
public final class Usrp implements Radio {
    /** Room for the longest packet, which is a frame of 8,192 bytes. */
    private static final int DISCARD_SAMPLES = 2048;

    /** A choice: time to put a cable back, against a run that never ends. */
    private static final double LONGEST_UNLOCKED_SECONDS = 600;

    /** In the order in which they are closed. */
    private final Deque<AutoCloseable> resources = new ArrayDeque<>();

    private final StreamGuard receiving = new StreamGuard("receive");
    private final StreamGuard sending = new StreamGuard("transmit");
    private final Device device;
    private final RadioInfo info;
    private final SampleClock clock;
    private final LockMonitor locks;
    private final Transmitter transmitter;
    private final RxStream receiver;
    private final SampleBlock discarded;
    private final String identity;
    private final double frequencyHz;
    private final int packetSamples;
    private final int bufferSamples;
    private final Map<String, String> facts = new TreeMap<>();
    private boolean started;
    private long lockedUntil;

    public Usrp(UsrpOptions given) {
        OffHeap.requireAccess();
        UsrpOptions options = DeviceArgs.reconcile(given);
        device = own(new Device(options.get(UsrpOptions.ARGS), options.get(UsrpOptions.LIBRARY)));
        try {
            DeviceSetup setup = new DeviceSetup(device, options);
            locks = own(new LockMonitor(device));
            setup.chooseChannels();
            setup.chooseSources();
            locks.awaitReference(options);
            List<Integer> channels = options.get(UsrpOptions.CHANNELS);

            // Only the virtual device has this sensor, when its clock moves with the reads and not by itself.
            RadioInfo.Timing timing =
                    device.hasSensor(0, "stepped_clock") ? RadioInfo.Timing.SIMULATED : RadioInfo.Timing.LIVE;
            info = new RadioInfo(channels.size(), setup.setRate(), options.get(UsrpOptions.FORMAT), timing);
            clock = new SampleClock(info.sampleRateHz());

            // Transmit first: a B210 refuses two receive channels with one transmit channel, even for a moment.
            // And streams before time and tuning: opening one can change a B210's master clock.
            transmitter = own(new Transmitter(device, clock, options));
            receiver = own(new RxStream(device, clock, options));
            discarded = new SampleBlock(channels.size(), DISCARD_SAMPLES, info.format());

            setup.setTime();
            packetSamples = setup.readPacketSamples(receiver, clock, discarded);
            frequencyHz = setup.tune(clock);
            locks.awaitOscillators(options);
            setup.setFrontends();
            setup.holdCorrections();
            identity = setup.readIdentity();
            bufferSamples = device.family().bufferSamples();
            recordFacts(options);
            transmitter.warmUp(discarded);
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    public String identity() {
        return identity;
    }

    public double frequencyHz() {
        return frequencyHz;
    }

    public Map<String, String> facts() {
        return Collections.unmodifiableMap(facts);
    }

    @Override
    public int packetSamples() {
        return packetSamples;
    }

    @Override
    public int bufferSamples() {
        return bufferSamples;
    }

    @Override
    public RadioInfo info() {
        return info;
    }

    @Override
    public void start(Counters counters) {
        receiving.enter();
        try {
            transmitter.countIn(counters);
            receiver.countIn(counters);
            // A test procedure may hand a radio that is already streaming on to a relay.
            if (!started) {
                started = true;
                lockedUntil = device.now(clock);
                receiver.start(lockedUntil);
                locks.start(counters);
            }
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
            if (!locks.isLocked()) {
                return discard();
            }
            lockedUntil = receiver.receivedTime();
            return receiver.receive(block, offset, maxSamples);
        } finally {
            leave(receiving, block);
        }
    }

    @Override
    public long receivedTime() {
        return receiver.receivedTime();
    }

    @Override
    public void transmit(SampleBlock block, boolean endOfBurst) {
        requireShape(block);
        sending.enter();
        try {
            transmitter.transmit(block, endOfBurst);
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
            transmitter.transmitAlone(block, antenna);
        } finally {
            leave(sending, block);
        }
    }

    @Override
    public long pollFailedBurst() {
        sending.enter();
        try {
            return transmitter.pollFailure();
        } finally {
            leave(sending, transmitter);
        }
    }

    @Override
    public long nanoTimeOf(long time) {
        return receiver.nanoTimeOf(time);
    }

    @Override
    public double cancelDelay(double lateSamples) {
        return transmitter.cancelDelay(lateSamples);
    }

    @Override
    public void flush() {
        transmitter.flush();
    }

    @Override
    public synchronized void close() {
        receiving.close();
        sending.close();
        while (!resources.isEmpty()) {
            try {
                resources.pop().close();
            } catch (Exception e) {
                throw new RelayException("the radio did not close: " + e.getMessage(), e);
            }
        }
    }

    private void recordFacts(UsrpOptions options) {
        facts.put("identity", identity);
        facts.put("args", options.get(UsrpOptions.ARGS));
        facts.put("layout", device.layout());
        facts.put("uhd", UhdLibrary.text(Uhd::uhd_get_version_string));
        facts.put("master_clock_hz", Double.toString(device.masterClockHz()));
        facts.put("rate_hz", Double.toString(info.sampleRateHz()));
        facts.put("frequency_hz", Double.toString(frequencyHz));
        facts.put("packet_samples", Integer.toString(packetSamples));
        facts.put("transmit_packet_samples", Integer.toString(transmitter.packetSamples()));
        facts.put("buffer_samples", bufferSamples == Integer.MAX_VALUE ? "unknown" : Integer.toString(bufferSamples));
        facts.put("transmit_streams", Integer.toString(transmitter.streams()));
    }

    /** What an unlocked radio hears is not worth relaying, but has to be read or it overflows. */
    private int discard() {
        receiver.receive(discarded, 0, DISCARD_SAMPLES);
        if (receiver.receivedTime() - lockedUntil > clock.toSamples(LONGEST_UNLOCKED_SECONDS)) {
            throw new RelayException("the radio lost its lock and has not regained it; check the reference clock");
        }
        return LOST;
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
            Reference.reachabilityFence(this);
        }
    }

    private <T extends AutoCloseable> T own(T resource) {
        resources.push(resource);
        return resource;
    }
}
