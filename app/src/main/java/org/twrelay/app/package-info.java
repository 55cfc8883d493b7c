/** The {@code twrelay} command line. It is a program, so none of its classes is a stable API. */
@NullMarked
package org.twrelay.app;

import org.jspecify.annotations.NullMarked;
