/** Whole simulated runs over a grid of settings and seeds, with their folder, intervals, tables and plots. */
@NullMarked
package org.twrelay.app.experiment;

import org.jspecify.annotations.NullMarked;
