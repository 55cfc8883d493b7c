/** A terminal on a radio of its own, and the packets in which two of them swap files. */
@NullMarked
package org.twrelay.app.terminal;

import org.jspecify.annotations.NullMarked;
