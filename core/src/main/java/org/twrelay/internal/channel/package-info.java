/** Channel estimation from each terminal's sounding, and prediction over the frame. */
@NullMarked
package org.twrelay.internal.channel;

import org.jspecify.annotations.NullMarked;
