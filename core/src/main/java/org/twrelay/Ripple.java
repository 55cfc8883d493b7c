package org.twrelay;

import java.util.List;

/**
 * How each antenna's transmit chain over its receive chain departs, across the band, from the one gain, phase and delay
 * of its {@link Calibration}. A filter allows for it. It runs straight between the frequencies, and level beyond them.
 *
 * @param frequencies in cycles a sample, rising
 * @param antennas for each antenna, a point for each frequency
 */
public record Ripple(List<Double> frequencies, List<List<Point>> antennas) {
    /** What the downlink has at one frequency, over what the calibration gives it. */
    public record Point(double gainDb, double phaseDegrees) {}

    public Ripple {
        frequencies = List.copyOf(frequencies);
        antennas = antennas.stream().map(List::copyOf).toList();
        int count = frequencies.size();
        boolean usable = count > 0
                && antennas.stream()
                        .allMatch(points -> points.size() == count
                                && points.stream()
                                        .allMatch(point -> Double.isFinite(point.gainDb() + point.phaseDegrees())));
        for (int k = 0; k < count; k++) {
            usable &= Math.abs(frequencies.get(k)) <= 0.5 && (k == 0 || frequencies.get(k) > frequencies.get(k - 1));
        }
        if (!usable) {
            throw new IllegalArgumentException(
                    "a ripple needs rising frequencies within 0.5, and for each antenna a finite point at each");
        }
    }
}
