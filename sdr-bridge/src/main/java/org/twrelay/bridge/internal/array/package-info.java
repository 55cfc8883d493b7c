/** The arrays of MATLAB, NumPy and HDF5 files, read and written. */
@NullMarked
package org.twrelay.bridge.internal.array;

import org.jspecify.annotations.NullMarked;
