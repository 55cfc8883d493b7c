/** Parts that several radios share. */
@NullMarked
package org.twrelay.bridge.internal.radio;

import org.jspecify.annotations.NullMarked;
