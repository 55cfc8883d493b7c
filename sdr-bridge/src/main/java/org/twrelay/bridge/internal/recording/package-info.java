/** Reads IQ files of every kind as a stream, without ever holding more than a block. */
@NullMarked
package org.twrelay.bridge.internal.recording;

import org.jspecify.annotations.NullMarked;
