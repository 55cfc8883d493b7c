/** Loads, starts and watches the code that a user names on the command line. Nothing else runs any. */
@NullMarked
package org.twrelay.app.algorithm;

import org.jspecify.annotations.NullMarked;
