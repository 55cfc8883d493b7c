/** Radios for the relay: a USRP through libuhd, a recording, and a simulated testbed. */
@NullMarked
package org.twrelay.bridge;

import org.jspecify.annotations.NullMarked;
