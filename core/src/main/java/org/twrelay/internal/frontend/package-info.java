/** Each antenna's DC offset and skew, and the noise's covariance. */
@NullMarked
package org.twrelay.internal.frontend;

import org.jspecify.annotations.NullMarked;
