/** The real-time relay: build a {@link org.twrelay.Relay} on a {@link org.twrelay.Radio} and run it. */
@NullMarked
package org.twrelay;

import org.jspecify.annotations.NullMarked;
