/** Weights applied to blocks of samples, with the beacon laid over them. */
@NullMarked
package org.twrelay.internal.precoding;

import org.jspecify.annotations.NullMarked;
