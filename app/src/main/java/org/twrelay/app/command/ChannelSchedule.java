package org.twrelay.app.command;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.twrelay.ChannelSource;
import org.twrelay.InputException;
import org.twrelay.app.text.ProblemFile;
import org.twrelay.app.text.ProblemRow;
import org.twrelay.bridge.internal.iq.Recording;
import org.twrelay.solver.Problem;

/** The rows of a channels file, each from its sample of a recording on. The receive stage owns it. */
final class ChannelSchedule implements ChannelSource {
    private final ProblemRow[] rows;
    private final long[] times;
    private int next;

    ChannelSchedule(ProblemFile file, Recording recording) {
        List<ProblemRow> read = new ArrayList<>(file.readAll());
        int antennas = read.get(0).antennas();
        if (antennas != recording.antennas()) {
            throw new InputException(file.label() + " has channels for " + antennas
                    + " antennas, and the recording has " + recording.antennas()
                    + "; use the channels of that array, or for a raw file give --antennas");
        }
        // Only one row can do without a sample: it holds from the start.
        read.sort(Comparator.comparingLong(ProblemRow::sample));
        for (int k = 1; k < read.size(); k++) {
            if (Math.max(0, read.get(k).sample()) == Math.max(0, read.get(k - 1).sample())) {
                throw file.mistake(
                        read.get(k).line(),
                        "it starts at the same sample as line "
                                + read.get(k - 1).line() + "; give each row its own sample, from which it holds");
            }
        }
        rows = read.toArray(ProblemRow[]::new);
        times = read.stream()
                .mapToLong(row -> recording.timeOf(Math.min(1L << 61, Math.max(0, row.sample()))))
                .toArray();
    }

    @Override
    public long nextTime() {
        return next < times.length ? times[next] : Long.MAX_VALUE;
    }

    @Override
    public void advance(Problem problem) {
        rows[next++].writeTo(problem, 1);
    }

    /** The name of the row that holds at a time. Any thread may ask. */
    String nameAt(long time) {
        int found = Arrays.binarySearch(times, time);
        return rows[Math.max(0, found >= 0 ? found : -found - 2)].name();
    }
}
