/** Reciprocity and its ripple, from pilots that the relay's antennas send each other. */
@NullMarked
package org.twrelay.internal.calibration;

import org.jspecify.annotations.NullMarked;
