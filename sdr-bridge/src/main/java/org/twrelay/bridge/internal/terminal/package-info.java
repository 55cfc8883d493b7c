/** twrelay's own terminal: its modem, its packets, the file exchange, and its loop on any radio. */
@NullMarked
package org.twrelay.bridge.internal.terminal;

import org.jspecify.annotations.NullMarked;
