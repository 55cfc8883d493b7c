package org.twrelay.internal.dsp;

/** The median of the last few values, which a stray one does not move. */
public final class RunningMedian {
    private final double[] values;
    private final double[] sorted;
    private long added;
    private double median;

    public RunningMedian(int length) {
        values = new double[length];
        sorted = new double[length];
    }

    public void add(double value) {
        values[(int) (added++ % values.length)] = value;
        int count = (int) Math.min(added, values.length);
        // By insertion, since the library's sort may allocate.
        for (int k = 0; k < count; k++) {
            int place = k;
            for (; place > 0 && sorted[place - 1] > values[k]; place--) {
                sorted[place] = sorted[place - 1];
            }
            sorted[place] = values[k];
        }
        median = sorted[(count - 1) / 2];
    }

    public long count() {
        return added;
    }

    /** The lower of the middle two, and 0 before the first value. */
    public double get() {
        return median;
    }
}
