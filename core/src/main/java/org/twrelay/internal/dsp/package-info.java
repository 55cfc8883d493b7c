/** Complex vectors, small matrices, least squares, eigenvectors and peaks. Nothing here knows of the relay. */
@NullMarked
package org.twrelay.internal.dsp;

import org.jspecify.annotations.NullMarked;
