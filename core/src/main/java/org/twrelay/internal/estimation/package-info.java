/** From received samples to channels: noise, soundings, skew and calibration. The receive stage owns all of it. */
@NullMarked
package org.twrelay.internal.estimation;

import org.jspecify.annotations.NullMarked;
