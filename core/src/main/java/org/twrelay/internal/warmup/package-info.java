/** All that exists only for the JIT. */
@NullMarked
package org.twrelay.internal.warmup;

import org.jspecify.annotations.NullMarked;
