package org.twrelay;

import java.util.List;

/**
 * How each antenna's transmit chain differs from its receive chain, up to a factor and a delay common to all.
 *
 * @param antennas one entry an antenna
 * @param residualDb what the fit leaves unexplained; two antennas always fit exactly
 * @param pilotSnrDb the SNR, after correlation, of the weakest pilot that the fit used
 */
public record Calibration(List<Antenna> antennas, double residualDb, double pilotSnrDb) {
    /** Transmit over receive: the downlink channel is the uplink channel with this gain, phase and delay. */
    public record Antenna(double gainDb, double phaseDegrees, double delaySamples) {}

    public Calibration {
        antennas = List.copyOf(antennas);
    }
}
