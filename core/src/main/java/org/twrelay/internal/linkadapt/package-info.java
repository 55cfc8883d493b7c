/** Margins and the outer loop: how much higher or lower than the model asks each link is aimed. */
@NullMarked
package org.twrelay.internal.linkadapt;

import org.jspecify.annotations.NullMarked;
