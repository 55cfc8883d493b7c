/** The studies of a paper's results section, with their tables and plots. */
@NullMarked
package org.twrelay.app.sweep;

import org.jspecify.annotations.NullMarked;
