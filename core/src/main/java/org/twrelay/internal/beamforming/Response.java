package org.twrelay.internal.beamforming;

/**
 * What weights do at one frequency: a matrix A, known only through its products, which are all that a link's figures
 * need.
 */
public interface Response {
    /** Writes gᵀ·A. */
    void row(double[] g, double[] product);

    /** Writes A·h. */
    void column(double[] h, double[] product);
}
