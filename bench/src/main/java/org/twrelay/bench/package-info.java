/** Measures twrelay and its peers in one run. scripts/bench starts it. */
@NullMarked
package org.twrelay.bench;

import org.jspecify.annotations.NullMarked;
