/** Channels in, weights out: one matrix, or a filter. */
@NullMarked
package org.twrelay.internal.beamforming;

import org.jspecify.annotations.NullMarked;
