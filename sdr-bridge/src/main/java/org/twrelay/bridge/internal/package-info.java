/** Helpers that several radios share. */
@NullMarked
package org.twrelay.bridge.internal;

import org.jspecify.annotations.NullMarked;
