/** A row for every frame of a run, for NumPy, MATLAB or a spreadsheet. */
@NullMarked
package org.twrelay.bridge.internal.trace;

import org.jspecify.annotations.NullMarked;
