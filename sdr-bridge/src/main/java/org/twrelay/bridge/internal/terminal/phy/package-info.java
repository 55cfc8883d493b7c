/** The terminal's modem: bits to samples, and samples to bits. */
@NullMarked
package org.twrelay.bridge.internal.terminal.phy;

import org.jspecify.annotations.NullMarked;
