package org.twrelay.bridge.internal.replay;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.twrelay.Frame;
import org.twrelay.SampleBlock;
import org.twrelay.SampleFormat;
import org.twrelay.bridge.internal.iq.Recording;
import org.twrelay.internal.kernel.Kernel;
import org.twrelay.internal.kernel.Samples;
import org.twrelay.internal.plan.Pilot;

/** Finds where frames start in a recording, from the soundings of its first few frames folded onto one. */
final class FrameFinder {
    /** More would average out more noise, and would be smeared by a clock that drifts. */
    private static final int FRAMES = 8;

    /** How far the second pilot may be from where the first puts it, whatever the timing window. */
    private static final int LEAST_REACH = 32;

    /** Trades the overlap between chunks against memory. */
    private static final int CHUNK_SAMPLES = 4096;
    /**
     * The share of a window's energy that has to match the pilot, at best over the frames. Multipath spreads the rest.
     */
    private static final double LEAST_PILOT_MATCH = 0.15;
    /** In nepers: how much worse than the best a start at 0 may score, and still be preferred. */
    private static final double BLIND_TOLERANCE = 0.02;

    private final Frame frame;
    private final int period;
    private final float[] power;
    private final byte[] folds;
    private final List<Pilot> pilots;
    private final float[][] pilotMatch;

    private FrameFinder(Frame frame) {
        this.frame = frame;
        period = frame.periodSamples();
        power = new float[period];
        folds = new byte[period];
        pilots = frame.hasPilots() ? List.of(new Pilot(frame, 0), new Pilot(frame, 1)) : List.of();
        pilotMatch = new float[pilots.size()][period];
    }

    /** Returns a time within the first period at which a frame starts, if the soundings show one. */
    static OptionalLong find(Recording recording, Frame frame, Kernel kernel) {
        long position = recording.position();
        FrameFinder finder = new FrameFinder(frame);
        finder.fold(recording, kernel);
        recording.seek(position);
        return frame.hasPilots() ? finder.byPilots() : finder.byEnergy();
    }

    private void fold(Recording recording, Kernel kernel) {
        int longest = pilots.stream().mapToInt(Pilot::length).max().orElse(0);
        int chunkSamples = Math.max(CHUNK_SAMPLES, 2 * longest);
        SampleBlock chunk = new SampleBlock(recording.antennas(), chunkSamples, SampleFormat.CF32);
        SampleBlock correlation = new SampleBlock(recording.antennas(), chunkSamples, SampleFormat.CF32);
        double[] energyBefore = new double[chunkSamples + 1];
        long last = recording.position() + (long) FRAMES * period;
        while (recording.position() < last) {
            int count = recording.read(chunk, 0, (int) Math.min(chunkSamples, last - recording.position()));
            if (count == 0) {
                return;
            }
            int start = Math.floorMod(recording.readTime(), period);
            for (int n = 0; n < count; n++) {
                double samplePower = Samples.power(chunk, n);
                samplePower = samplePower < Float.MAX_VALUE / FRAMES ? samplePower : 0;
                energyBefore[n + 1] = energyBefore[n] + samplePower;
                power[(start + n) % period] += (float) samplePower;
                folds[(start + n) % period] = (byte) Math.min(Byte.MAX_VALUE, folds[(start + n) % period] + 1);
            }
            int lags = count - longest + 1;
            for (int i = 0; i < pilotMatch.length && lags > 0; i++) {
                Pilot pilot = pilots.get(i);
                kernel.correlate(chunk, 0, pilot.reference, 0, 0, pilot.length(), lags, correlation);
                for (int lag = 0; lag < lags; lag++) {
                    double energy = energyBefore[lag + pilot.length()] - energyBefore[lag];
                    double match = Samples.power(correlation, lag) / (energy * pilot.energy);
                    int at = (start + lag) % period;
                    pilotMatch[i][at] = match > pilotMatch[i][at] && match < 2 ? (float) match : pilotMatch[i][at];
                }
            }
            if (pilotMatch.length > 0 && lags > 1) {
                // Chunks overlap by a pilot, so that none is missed at a border.
                recording.seek(recording.position() - longest + 1);
            }
        }
    }

    /** Halfway between where the two pilots put it, so that both fall within the timing window. */
    private OptionalLong byPilots() {
        // Both terminals may send the same pilot, or repeat it in their payloads, so the pair is looked for as one.
        int reach = Math.max(LEAST_REACH, 2 * frame.timingWindow());
        int first = IntStream.range(0, period)
                .filter(at -> match(0, at) > LEAST_PILOT_MATCH / 2)
                .boxed()
                .max(Comparator.comparingDouble(at -> match(0, at) * match(1, bestNear(at, reach)) * quietness(at)))
                .orElse(0);
        int[] starts = {signed(first), signed(bestNear(first, reach))};
        if (match(0, starts[0]) * match(1, starts[1]) < LEAST_PILOT_MATCH * LEAST_PILOT_MATCH) {
            return OptionalLong.empty();
        }
        if (Math.max(Math.abs(starts[0]), Math.abs(starts[1])) <= frame.timingWindow()) {
            return OptionalLong.of(0);
        }
        return OptionalLong.of(Math.floorMod(starts[0] + signed(starts[1] - starts[0]) / 2, period));
    }

    /** How well a terminal's pilot matches if the frame starts here. */
    private double match(int terminal, int frameStart) {
        return pilotMatch[terminal][Math.floorMod(frameStart + frame.pilotStart(terminal), period)];
    }

    private int bestNear(int frameStart, int reach) {
        return IntStream.rangeClosed(frameStart - reach, frameStart + reach)
                .reduce((a, b) -> match(1, b) > match(1, a) ? b : a)
                .orElseThrow();
    }

    /** Near 1 where the quiet window is much quieter than the first sounding, and a half where it is as loud. */
    private double quietness(int frameStart) {
        double sounding = meanPower(frameStart, frame.soundingWindow(0));
        return sounding / (sounding + meanPower(frameStart, frame.quiet()));
    }

    private double meanPower(int frameStart, Frame.Window window) {
        return IntStream.range(window.start(), window.end())
                .map(n -> (frameStart + n) % period)
                .filter(at -> folds[at] > 0)
                .mapToDouble(at -> power[at] / folds[at])
                .average()
                .orElse(0);
    }

    /** Where both soundings are loudest against the quiet window. */
    private OptionalLong byEnergy() {
        int head = frame.soundingWindow(1).end();
        double[] sums = new double[period + head + 1];
        int[] missing = new int[period + head + 1];
        for (int n = 0; n < period + head; n++) {
            int count = folds[n % period];
            sums[n + 1] = sums[n] + (count == 0 ? 0 : power[n % period] / count);
            missing[n + 1] = missing[n] + (count == 0 ? 1 : 0);
        }
        int[] starts = IntStream.range(0, period)
                .filter(at -> missing[at + head] == missing[at])
                .toArray();
        // Below this, differences between quiet windows are chance, and must not decide.
        double floor = 2
                        * Arrays.stream(starts)
                                .mapToDouble(at -> mean(sums, at, frame.quiet()))
                                .min()
                                .orElse(0)
                + 1e-30;
        IntToDoubleFunction score = at -> Math.log(mean(sums, at, frame.soundingWindow(0)))
                + Math.log(mean(sums, at, frame.soundingWindow(1)))
                - 2 * Math.log(Math.max(floor, mean(sums, at, frame.quiet())));
        int best = Arrays.stream(starts)
                .reduce((a, b) -> score.applyAsDouble(b) > score.applyAsDouble(a) ? b : a)
                .orElse(-1);
        if (best < 0 || !(score.applyAsDouble(best) > 0)) {
            return OptionalLong.empty();
        }
        return OptionalLong.of(
                starts[0] == 0 && score.applyAsDouble(0) > score.applyAsDouble(best) - BLIND_TOLERANCE ? 0 : best);
    }

    private static double mean(double[] sums, int frameStart, Frame.Window window) {
        return (sums[frameStart + window.end()] - sums[frameStart + window.start()]) / window.length();
    }

    private int signed(int offset) {
        return Math.floorMod(offset + period / 2, period) - period / 2;
    }
}
