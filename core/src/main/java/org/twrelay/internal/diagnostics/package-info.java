/** The SINR that each link can expect, and why one is short. It decides nothing. */
@NullMarked
package org.twrelay.internal.diagnostics;

import org.jspecify.annotations.NullMarked;
