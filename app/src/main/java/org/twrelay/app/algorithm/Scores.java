package org.twrelay.app.algorithm;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.twrelay.app.console.Table;
import org.twrelay.bridge.internal.file.Json;
import org.twrelay.solver.Score;
import org.twrelay.solver.Status;

/** How a user's beamformer did, for a person and for a program. */
public final class Scores {
    private static final List<Status> BEST_FIRST =
            List.of(Status.OPTIMAL, Status.FEASIBLE, Status.LIMITED, Status.SHORT, Status.FAILED, Status.INFEASIBLE);

    private Scores() {}

    public static String describe(Score score) {
        String counts = BEST_FIRST.stream()
                .filter(status -> score.count(status) > 0)
                .map(status -> String.format(Locale.ROOT, "%,d %s", score.count(status), status.label()))
                .collect(Collectors.joining(", "));
        if (Double.isNaN(score.meanExcessDb())) {
            return counts.isEmpty() ? "nothing to judge" : counts;
        }
        return counts + "; " + Table.fixed(score.meanExcessDb(), 2) + " dB over the optimum on average, "
                + Table.fixed(score.worstExcessDb(), 2) + " at worst";
    }

    public static ObjectNode toJson(Score score) {
        ObjectNode json = Json.object();
        BEST_FIRST.forEach(status -> json.put(status.label(), score.count(status)));
        json.set("mean_excess_db", Json.number(score.meanExcessDb()));
        return json.set("max_excess_db", Json.number(score.worstExcessDb()));
    }
}
