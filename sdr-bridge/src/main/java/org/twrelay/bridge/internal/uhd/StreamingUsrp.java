package org.twrelay.bridge.internal.uhd;

import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.twrelay.Counters;
import org.twrelay.RadioInfo;
import org.twrelay.RelayException;
import org.twrelay.SampleBlock;
import org.twrelay.bridge.UsrpOptions;
import org.twrelay.bridge.UsrpRadio;

/**
 * A device that is set up, with its streams and its lock monitor. It trusts its caller, which is a {@link GuardedUsrp}.
 */
final class StreamingUsrp implements UsrpRadio {
    /** Room for the longest packet, which is a frame of 8,192 bytes. */
    private static final int DISCARD_SAMPLES = 2048;

    private static final double LONGEST_UNLOCKED_SECONDS = 600;

    /** In the order in which they are closed. */
    private final Deque<AutoCloseable> resources = new ArrayDeque<>();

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

    StreamingUsrp(UsrpOptions options) {
        String args = options.get(UsrpOptions.ARGS);
        device = own(new Device(args, options.get(UsrpOptions.LIBRARY)));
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
            facts.putAll(Map.of(
                    "identity",
                    identity,
                    "args",
                    args,
                    "layout",
                    device.layout(),
                    "uhd",
                    UhdLibrary.load(options.get(UsrpOptions.LIBRARY), args),
                    "master_clock_hz",
                    Double.toString(device.masterClockHz()),
                    "rate_hz",
                    Double.toString(info.sampleRateHz()),
                    "frequency_hz",
                    Double.toString(frequencyHz),
                    "packet_samples",
                    Integer.toString(packetSamples),
                    "buffer_samples",
                    bufferSamples == Integer.MAX_VALUE ? "unknown" : Integer.toString(bufferSamples),
                    "transmit_streams",
                    Integer.toString(transmitter.streams())));
            facts.put("transmit_packet_samples", Integer.toString(transmitter.packetSamples()));
            transmitter.warmUp(discarded);
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    @Override
    public String identity() {
        return identity;
    }

    @Override
    public double frequencyHz() {
        return frequencyHz;
    }

    @Override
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
        transmitter.countIn(counters);
        receiver.countIn(counters);
        // A test procedure may hand a radio that is already streaming on to a relay.
        if (!started) {
            started = true;
            lockedUntil = device.now(clock);
            receiver.start(lockedUntil);
            locks.start(counters);
        }
    }

    @Override
    public int receive(SampleBlock block, int offset, int maxSamples) {
        if (locks.isLocked()) {
            lockedUntil = receiver.receivedTime();
            return receiver.receive(block, offset, maxSamples);
        }
        // What an unlocked radio hears is not worth relaying, but has to be read or it overflows.
        receiver.receive(discarded, 0, DISCARD_SAMPLES);
        if (receiver.receivedTime() - lockedUntil > clock.toSamples(LONGEST_UNLOCKED_SECONDS)) {
            throw new RelayException("the radio lost its lock and has not regained it; check the reference clock");
        }
        return LOST;
    }

    @Override
    public long receivedTime() {
        return receiver.receivedTime();
    }

    @Override
    public void transmit(SampleBlock block, boolean endOfBurst) {
        transmitter.transmit(block, endOfBurst);
    }

    @Override
    public void transmitAlone(SampleBlock block, int antenna) {
        transmitter.transmitAlone(block, antenna);
    }

    @Override
    public long pollFailedBurst() {
        return transmitter.pollFailure();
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
    public void close() {
        while (!resources.isEmpty()) {
            try {
                resources.pop().close();
            } catch (Exception e) {
                throw new RelayException("the radio did not close: " + e.getMessage(), e);
            }
        }
    }

    private <T extends AutoCloseable> T own(T resource) {
        resources.push(resource);
        return resource;
    }
}
