package org.twrelay.bridge.internal.uhd;

/**
 * Converts between a count of samples and UHD's whole and fractional seconds. One double would resolve only 238 ns at
 * the size of Unix time, so the whole seconds never pass through one.
 */
final class SampleClock {
    private final double rateHz;
    private final long wholeRateHz;
    private final double fractionalRateHz;

    SampleClock(double rateHz) {
        this.rateHz = rateHz;
        wholeRateHz = (long) rateHz;
        fractionalRateHz = rateHz - wholeRateHz;
    }

    long toSamples(long seconds, double fraction) {
        return seconds * wholeRateHz + Math.round(seconds * fractionalRateHz + fraction * rateHz);
    }

    long seconds(long time) {
        long estimate = (long) (time / rateHz);
        return estimate + (long) Math.floor(fraction(time, estimate));
    }

    double fraction(long time, long seconds) {
        return ((time - seconds * wholeRateHz) - seconds * fractionalRateHz) / rateHz;
    }

    long toSamples(double durationSeconds) {
        return Math.round(durationSeconds * rateHz);
    }

    double nanosPerSample() {
        return 1e9 / rateHz;
    }
}
