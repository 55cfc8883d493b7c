/** libuhd's C API through JNA, and the receive and transmit streams built on it. */
@NullMarked
package org.twrelay.bridge.internal.uhd;

import org.jspecify.annotations.NullMarked;
