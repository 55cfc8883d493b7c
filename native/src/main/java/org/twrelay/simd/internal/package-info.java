/** The JNA binding of the C kernels, and of the scheduler calls that the stage threads need. */
@NullMarked
package org.twrelay.simd.internal;

import org.jspecify.annotations.NullMarked;
