/** The user's terminal: results, warnings, a live display, and Ctrl-C. */
@NullMarked
package org.twrelay.app.console;

import org.jspecify.annotations.NullMarked;
