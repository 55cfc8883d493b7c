/** All that knows a stored format: the readers, the recorder and the folder of a run. */
@NullMarked
package org.twrelay.bridge.internal.recording;

import org.jspecify.annotations.NullMarked;
