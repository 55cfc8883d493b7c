package org.twrelay.internal.pipeline;

import java.util.List;
import org.ejml.data.ZMatrixRMaj;
import org.twrelay.ChannelUpdate;
import org.twrelay.internal.beamforming.BeamWeights;
import org.twrelay.internal.beamforming.SinrSpectrum;
import org.twrelay.internal.beamforming.WeightsCopy;
import org.twrelay.internal.channel.ChannelState;
import org.twrelay.internal.channel.Feedback;
import org.twrelay.internal.diagnostics.Impairments;
import org.twrelay.internal.diagnostics.SinrForecast;
import org.twrelay.internal.frontend.Alignment;
import org.twrelay.internal.linkadapt.LinkTargets;
import org.twrelay.internal.plan.Plan;
import org.twrelay.solver.Problem;
import org.twrelay.solver.Solution;

/**
 * The outputs of every step for one change of the weights. It travels in the ring, and belongs to whichever stage has
 * it. No step sees it whole: each is handed the parts that it reads and the one that it writes.
 */
public final class RelayUpdate implements ChannelUpdate {
    /** The receive stage writes these. */
    final Alignment alignment;

    final ChannelState channels;
    final Feedback feedback = new Feedback();
    final Impairments impairments;

    /** And the solver stage these. */
    final LinkTargets targets;

    final BeamWeights weights;
    final SinrForecast forecast;
    long time;

    RelayUpdate(Plan plan) {
        alignment = new Alignment(plan.antennas());
        channels = new ChannelState(plan);
        impairments = new Impairments(plan);
        targets = new LinkTargets(plan.antennas());
        weights = new BeamWeights(plan);
        forecast = new SinrForecast(plan);
    }

    /** What is behind an update that a relay has handed to its listeners. */
    public static RelayUpdate of(ChannelUpdate update) {
        return (RelayUpdate) update;
    }

    public BeamWeights weights() {
        return weights;
    }

    public Feedback feedback() {
        return feedback;
    }

    public SinrForecast forecast() {
        return forecast;
    }

    /** A filter's from its design, and one matrix's from the frames whose band was measured. */
    public SinrSpectrum spectrum() {
        return weights.spectrum().isEmpty() ? forecast.spectrum() : weights.spectrum();
    }

    @Override
    public long time() {
        return time;
    }

    @Override
    public Problem problem() {
        return targets.problem();
    }

    @Override
    public Solution solution() {
        return weights.solution();
    }

    @Override
    public double power() {
        return weights.power();
    }

    @Override
    public List<ZMatrixRMaj> taps() {
        return WeightsCopy.of(weights).taps();
    }

    @Override
    public double expectedSinr(int terminal) {
        return weights.sinr(terminal);
    }

    @Override
    public double explainedShare(int terminal) {
        return channels.explainedShare(terminal);
    }

    @Override
    public double noisePower(int antenna) {
        return channels.noisePower(antenna);
    }
}
