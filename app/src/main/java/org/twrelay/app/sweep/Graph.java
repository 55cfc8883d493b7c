package org.twrelay.app.sweep;

import java.util.List;
import java.util.Map;

/**
 * What a {@link Plot} shows.
 *
 * @param headings a title and its conditions, for a screen; none for a paper, whose caption says them
 * @param panels the main one, and any smaller ones beneath it with the same curves
 */
public record Graph(List<String> headings, Axis x, List<Panel> panels) {
    /**
     * A scale.
     *
     * @param categories the names of the places 0, 1 and so on; none for an axis of numbers
     */
    public record Axis(String label, boolean logarithmic, List<String> categories) {}

    /** Curves by their names. A single one needs none. */
    public record Panel(Axis y, Map<String, List<Point>> curves) {}

    /** A value with its interval, or NaN for whichever does not exist. A missing value breaks its curve. */
    public record Point(double x, double y, double low, double high) {}
}
