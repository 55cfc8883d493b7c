/** The least-power relay matrix: {@link org.twrelay.solver.TwoWayProblem} for plain use, {@link
 * org.twrelay.solver.Solver} where nothing may be allocated. */
@NullMarked
package org.twrelay.solver;

import org.jspecify.annotations.NullMarked;
