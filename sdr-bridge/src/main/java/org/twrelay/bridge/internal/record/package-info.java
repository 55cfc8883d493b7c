/** What a run writes: its samples, its solutions, its calibration and the folder that holds them. */
@NullMarked
package org.twrelay.bridge.internal.record;

import org.jspecify.annotations.NullMarked;
