package org.twrelay.internal.precoding;

import org.twrelay.LinkStatus;
import org.twrelay.internal.SinrTally;
import org.twrelay.internal.dsp.ComplexVectors;
import org.twrelay.internal.dsp.Decibels;
import org.twrelay.internal.estimation.ChannelState;
import org.twrelay.internal.estimation.Impairments;
import org.twrelay.internal.plan.Plan;
import org.twrelay.solver.Problem;
import org.twrelay.solver.Status;

/**
 * Holds a design against the {@link Impairments} that its model leaves out. What is steady lowers the SINR; what is
 * random, such as a channel's movement, scatters the wanted signal's amplitude, which is taken to be normal.
 */
final class SinrForecaster {
    /** The scatter in amplitude of the judgement itself: 0.17 dB. */
    private static final double LEAST_DEVIATION = 0.02;
    /** A bad frame is the worst of ten. */
    private static final double BAD_DEVIATIONS = 1.28;
    /** Of two terminals' signals at the relay, one that is this much stronger is near. */
    private static final double NEAR = 10;

    private static final double OUTAGE_RATIO = Decibels.toPower(-SinrTally.OUTAGE_DB);

    private final double matchedFilterGain;
    private final LinkBudget budget;
    private final double[] downlink;
    private final double[] product;
    private final boolean wideband;

    SinrForecaster(Plan plan) {
        matchedFilterGain = plan.matchedFilterGain();
        budget = new LinkBudget(plan);
        wideband = plan.isWideband();
        product = new double[2 * plan.antennas()];
        downlink = new double[2 * plan.antennas()];
    }

    void judge(RelayUpdate design, int terminal) {
        ChannelState estimate = design.estimate;
        Impairments evidence = estimate.evidence;
        Problem problem = design.problem();
        SinrForecast expectation = design.expectations[terminal];
        int partner = 1 - terminal;
        budget.load(design, terminal);
        double bandLoss = wideband
                ? rippleLoss(design, terminal)
                : evidence.hasBand ? measuredBandLoss(design, terminal) : guessedBandLoss(design, terminal);
        double level = evidence.payloadLevel[partner];
        double noise = (budget.relayNoise + design.terminalNoises[terminal]) / matchedFilterGain;
        double allowedFor = problem.echoResidual(terminal) / matchedFilterGain * budget.echo;
        // A sounding passes two of the four chains that a payload does, and each is taken to distort as much.
        double distorted = evidence.distortion * (budget.wanted + budget.echo + budget.throughRelaysChains / 2);
        double bursts = evidence.interference[partner] * level * budget.wanted / matchedFilterGain;
        double modelled = noise + allowedFor;
        double withDistortion = noise + Math.max(allowedFor, distorted);
        double steady = level * budget.wanted / (withDistortion + bursts) / bandLoss;

        double uplinkError = lostShare(evidence.uplinkChange[partner]);
        double downlinkError = lostShare(evidence.downlinkChange[terminal]);
        double moved = budget.scatter(uplinkError, downlinkError);
        double scatter = moved + budget.scatter(estimate.soundingError[partner], estimate.soundingError[terminal]);
        double kept = (1 - uplinkError) * (1 - downlinkError);
        setChances(
                expectation, steady, Math.sqrt(kept + scatter / 2), Math.sqrt(scatter / 2), design.targets[terminal]);

        boolean near = ComplexVectors.energy(evidence.sounded[terminal])
                > NEAR * ComplexVectors.energy(evidence.sounded[partner]);
        double lowered = design.status() == Status.LIMITED
                ? design.targets[terminal] * modelled * (wideband ? bandLoss : 1) / budget.wanted
                : 1;
        // Where the echo is most of what the model has against a link, that is what its limit comes from.
        boolean echoLimits = near && allowedFor > noise / 2;
        double badAmplitude = Math.sqrt(kept + moved / 2) - BAD_DEVIATIONS * Math.sqrt(moved / 2);
        expectation.setLoss(LinkStatus.Cause.LIMIT, echoLimits ? 1 : lowered);
        expectation.setLoss(LinkStatus.Cause.MOTION, 1 / Math.pow(Math.max(badAmplitude, 0.1), 2));
        expectation.setLoss(
                LinkStatus.Cause.BAND,
                (wideband && design.status() != Status.LIMITED ? 1 : bandLoss)
                        * (evidence.latePaths ? withDistortion / modelled : 1));
        expectation.setLoss(LinkStatus.Cause.WEAK_PAYLOAD, 1 / level);
        expectation.setLoss(LinkStatus.Cause.DISTORTION, near || evidence.latePaths ? 1 : withDistortion / modelled);
        expectation.setLoss(
                LinkStatus.Cause.NEAR_FAR,
                near ? withDistortion / modelled * (echoLimits ? Math.max(1, lowered) : 1) : 1);
        expectation.setLoss(LinkStatus.Cause.INTERFERENCE, 1 + bursts / withDistortion);
    }

    /**
     * The share of a channel that is new after a movement which, carried on in a straight line, would be this large.
     */
    private static double lostShare(double change) {
        return 1 - Math.exp(-change);
    }

    private static void setChances(
            SinrForecast expectation, double steady, double amplitude, double scatter, double target) {
        double deviation = Math.hypot(scatter, LEAST_DEVIATION);
        double line = (Math.sqrt(OUTAGE_RATIO * target / steady) - amplitude) / deviation;
        // The logistic curve is within 0.01 of the normal one, and a mean beyond the line follows from its integral.
        double chance = 1 / (1 + Math.exp(-1.702 * line));
        double beyond = line > 20 ? line : line < -20 ? 0 : Math.log1p(Math.exp(1.702 * line)) / (1.702 * chance);
        double inOutage = Math.max(amplitude + deviation * (line - beyond), 0.25 * amplitude);
        expectation.sinr = steady * amplitude * amplitude;
        expectation.outageChance = chance;
        expectation.shortfallDb = Math.max(SinrTally.OUTAGE_DB, Decibels.of(target / (steady * inOutage * inOutage)));
    }

    /**
     * What a filter's design has lost to the unevenness of its result, and has made up for with power where it could.
     */
    private double rippleLoss(RelayUpdate design, int terminal) {
        Problem problem = design.problem();
        double noise =
                budget.relayNoise + problem.echoResidual(terminal) * budget.echo + problem.terminalNoise(terminal);
        return matchedFilterGain * budget.wanted / noise / design.designedSinr(terminal);
    }

    /**
     * The SINR with flat channels over that with the measured ones, behind a linear equaliser of least square error.
     */
    private double measuredBandLoss(RelayUpdate design, int terminal) {
        Impairments evidence = design.estimate.evidence;
        double[][] own = evidence.band[terminal];
        double[][] partners = evidence.band[1 - terminal];
        SinrSpectrum figures = design.acrossBand;
        double error = 0;
        for (int f = 0; f < own.length; f++) {
            figures.sinrs[terminal][f] = sinr(design, terminal, own[f], partners[f]);
            error += 1 / (1 + figures.sinrs[terminal][f]) / own.length;
            figures.powers[f] = design.power()
                    + forwarded(design, own[f])
                    + forwarded(design, partners[f])
                    - forwarded(design, evidence.sounded[0])
                    - forwarded(design, evidence.sounded[1]);
        }
        figures.known = true;
        return sinr(design, terminal, evidence.sounded[terminal], evidence.sounded[1 - terminal]) / (1 / error - 1);
    }

    /** Takes channels that include the terminals' amplitudes. */
    private double sinr(RelayUpdate design, int terminal, double[] own, double[] partners) {
        Problem problem = design.problem();
        ComplexVectors.multiply(design.estimate.evidence.reciprocity, own, downlink);
        ComplexVectors.scale(downlink, 1 / Math.sqrt(problem.power(terminal)));
        design.responses[0].row(downlink, product);
        return matchedFilterGain
                * ComplexVectors.productPower(product, partners)
                / (problem.relayNoiseThrough(product) + design.terminalNoises[terminal]);
    }

    private double forwarded(RelayUpdate design, double[] heard) {
        design.responses[0].column(heard, product);
        return ComplexVectors.energy(product);
    }

    /** Without a pilot, all that is known is the share of each sounding that lies off its one direction. */
    private double guessedBandLoss(RelayUpdate design, int terminal) {
        double own = design.estimate.explainedShare[terminal];
        double partners = design.estimate.explainedShare[1 - terminal];
        int antennas = design.problem().antennas();
        double everywhere = antennas / Math.max(1.0, antennas - 1);
        // What a frequency has off the direction, it lacks along it, so the wanted power is uneven by about as much.
        double uneven = 1 / partners + 1 / own - 2;
        return 1 + uneven * uneven + budget.scatter(everywhere * (1 / partners - 1), everywhere * (1 / own - 1));
    }
}
