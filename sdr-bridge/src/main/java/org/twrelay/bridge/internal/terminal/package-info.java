/** The other end of the link: one modem for the simulator's terminals and for those on a radio. */
@NullMarked
package org.twrelay.bridge.internal.terminal;

import org.jspecify.annotations.NullMarked;
