/** Files and values that people type: their encodings, numbers and units, and the two formats of problems. */
@NullMarked
package org.twrelay.app.text;

import org.jspecify.annotations.NullMarked;
