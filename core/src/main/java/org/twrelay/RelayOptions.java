package org.twrelay;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;
import org.twrelay.solver.Method;
import org.twrelay.solver.Solver;

/** Everything about a {@link Relay} but its radio and frame. Each setter returns this object. */
public final class RelayOptions {
    /** How the three stages are spread over threads. */
    public enum Threading {
        /** One thread with fewer than six cores, otherwise a thread each. */
        AUTO,
        /** One thread: no hand-overs, and the other cores stay free for the driver. */
        SHARED,
        /** A thread each, so that receiving never waits for sending. */
        DEDICATED
    }

    /** What a dedicated stage does while it has no work. */
    public enum Waiting {
        /** Spins, yields, then sleeps for up to 50 µs. Leaves the core to others. */
        BACKOFF,
        /** Yields. Uses a whole core unless another thread wants it. */
        YIELD,
        /** Spins. The quickest, and needs a core for each stage. */
        SPIN
    }

    double[] targetsDb = {10, 10};
    double marginDb;
    double[] terminalPowers = {1, 1};
    double[] terminalNoises = {Double.NaN, Double.NaN};
    Method method = Method.EXACT;
    int solverSteps = Solver.DEFAULT_STEPS;
    double maxPower = Double.POSITIVE_INFINITY;
    boolean muteOverLimit;
    double backoffDb = 12;
    boolean onAir;
    boolean whiten = true;
    boolean deskew;
    boolean removeDc;
    double leastSnrDb;
    double beaconLevelDb = -14;
    boolean calibrate;
    long calibrationIntervalFrames;
    double calibrationLevelDb = -18;

    @Nullable
    Calibration calibration;

    @Nullable
    ChannelSource channels;

    String kernel = "auto";
    int blockSamples;
    long frameOrigin;
    long frameLimit = Long.MAX_VALUE;
    int warmUpFrames = -1;
    Threading threading = Threading.AUTO;
    Waiting waiting = Waiting.BACKOFF;
    IntConsumer threadSetup = stage -> {};
    final List<RelayListener> listeners = new ArrayList<>();

    /** The SINR that each terminal should measure. The default is 10 dB. */
    public RelayOptions targetsDb(double sinr1Db, double sinr2Db) {
        targetsDb = new double[] {sinr1Db, sinr2Db};
        return this;
    }

    /** Aims this much above the targets, to leave room for estimation error. */
    public RelayOptions marginDb(double marginDb) {
        this.marginDb = marginDb;
        return this;
    }

    /** The terminals' transmit powers, which turn what the relay hears into a channel. The default is 1. */
    public RelayOptions terminalPowers(double p1, double p2) {
        terminalPowers = new double[] {p1, p2};
        return this;
    }

    /** The terminals' noise powers. NaN, the default, means the relay's own. Link reports take their place. */
    public RelayOptions terminalNoises(double noise1, double noise2) {
        terminalNoises = new double[] {noise1, noise2};
        return this;
    }

    /** The solver, and the steps that {@link Method#HOMOTOPY_PUBLISHED} takes. */
    public RelayOptions solver(Method method, int steps) {
        this.method = method;
        solverSteps = steps;
        return this;
    }

    /** Limits the total power. Over the limit the relay lowers both targets, or mutes. */
    public RelayOptions maxPower(double maxPower, boolean mute) {
        this.maxPower = maxPower;
        muteOverLimit = mute;
        return this;
    }

    /** On the air, keeps each antenna's mean power this far under full scale. The default is 12 dB. */
    public RelayOptions backoffDb(double backoffDb) {
        this.backoffDb = backoffDb;
        return this;
    }

    /** Treats a recording like every other radio: its output is backed off, saturated and watched for excess power. */
    public RelayOptions asIfOnAir() {
        onAir = true;
        return this;
    }

    /** Whether to weigh the antennas by the noise covariance, as is the default, or to assume equal noise. */
    public RelayOptions whiten(boolean whiten) {
        this.whiten = whiten;
        return this;
    }

    /** Whether to measure each antenna's delay, and take it out on receive and on transmit. */
    public RelayOptions deskew(boolean deskew) {
        this.deskew = deskew;
        return this;
    }

    /** Whether to subtract each antenna's mean in the quiet window. */
    public RelayOptions removeDc(boolean removeDc) {
        this.removeDc = removeDc;
        return this;
    }

    /** The uplink SNR, over all antennas, below which a terminal counts as not heard. The default is 0 dB. */
    public RelayOptions leastSnrDb(double leastSnrDb) {
        this.leastSnrDb = leastSnrDb;
        return this;
    }

    /** The beacon's power, in dB of full scale. */
    public RelayOptions beaconLevelDb(double levelDb) {
        beaconLevelDb = levelDb;
        return this;
    }

    /** Calibrates at the start, and again after each interval unless that is 0, with pilots at this level. */
    public RelayOptions calibrate(long intervalFrames, double levelDb) {
        calibrate = true;
        calibrationIntervalFrames = intervalFrames;
        calibrationLevelDb = levelDb;
        return this;
    }

    /** Starts from a known calibration rather than measuring one. */
    public RelayOptions calibration(Calibration calibration) {
        this.calibration = calibration;
        return this;
    }

    /** Takes the channels from the caller. The frame must then have no sounding. */
    public RelayOptions channels(ChannelSource channels) {
        this.channels = channels;
        return this;
    }

    /** One of {@code auto}, {@code avx512}, {@code avx2}, {@code neon}, {@code portable} and {@code java}. */
    public RelayOptions kernel(String name) {
        kernel = name;
        return this;
    }

    /** The samples in one block. 0, the default, means 1024, or a whole slot of a recording. */
    public RelayOptions blockSamples(int blockSamples) {
        this.blockSamples = blockSamples;
        return this;
    }

    /** A time at which some frame starts. The default is 0. */
    public RelayOptions frameOrigin(long time) {
        frameOrigin = time;
        return this;
    }

    /** Stops after this many frames. */
    public RelayOptions frameLimit(long frames) {
        frameLimit = frames;
        return this;
    }

    /** How many made-up frames warm the stages. By default recordings get none, and other radios enough for the JIT. */
    public RelayOptions warmUpFrames(int frames) {
        warmUpFrames = frames;
        return this;
    }

    public RelayOptions threading(Threading threading, Waiting waiting) {
        this.threading = threading;
        this.waiting = waiting;
        return this;
    }

    /** Runs first on each stage thread, with its index from 0: the place to pin it or to raise its priority. */
    public RelayOptions threadSetup(IntConsumer setup) {
        threadSetup = setup;
        return this;
    }

    public RelayOptions addListener(RelayListener listener) {
        listeners.add(listener);
        return this;
    }
}
