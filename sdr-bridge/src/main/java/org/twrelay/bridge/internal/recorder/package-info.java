/** Saves what a relay received, sent and solved. The stages only copy into a queue; a thread of its own writes. */
@NullMarked
package org.twrelay.bridge.internal.recorder;

import org.jspecify.annotations.NullMarked;
