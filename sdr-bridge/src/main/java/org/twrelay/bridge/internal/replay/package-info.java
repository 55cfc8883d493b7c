/** A recording as a radio. */
@NullMarked
package org.twrelay.bridge.internal.replay;

import org.jspecify.annotations.NullMarked;
