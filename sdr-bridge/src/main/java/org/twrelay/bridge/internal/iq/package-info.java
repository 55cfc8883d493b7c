/** Files of samples, in any format, read as the antennas of one array. */
@NullMarked
package org.twrelay.bridge.internal.iq;

import org.jspecify.annotations.NullMarked;
