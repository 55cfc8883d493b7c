package org.twrelay;

import java.util.List;
import org.ejml.data.ZMatrixRMaj;
import org.twrelay.solver.Status;

/** Weights from the caller, in place of the relay's own designs. Only the solver stage calls it. */
public interface WeightSource {
    /**
     * What one update applies.
     *
     * @param taps as many as the relay has, in the order of {@link ChannelUpdate#taps}; none without a matrix
     */
    record Weights(Status status, List<ZMatrixRMaj> taps) {
        /** Leaves the relay silent. */
        public static final Weights NONE = new Weights(Status.FAILED, List.of());
    }

    /** The weights for the update at this {@linkplain ChannelUpdate#time time}. The times rise from call to call. */
    Weights at(long time);
}
