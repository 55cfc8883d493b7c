/** How to use twrelay as a library. */
@NullMarked
package org.twrelay.examples;

import org.jspecify.annotations.NullMarked;
