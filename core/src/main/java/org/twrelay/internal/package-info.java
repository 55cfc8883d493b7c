/** Helpers shared by the modules. Nothing in a package named internal is kept stable. */
@NullMarked
package org.twrelay.internal;

import org.jspecify.annotations.NullMarked;
