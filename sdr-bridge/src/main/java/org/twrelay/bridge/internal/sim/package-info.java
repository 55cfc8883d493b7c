/** The simulated testbed's physics. It holds the truth, and lets only samples out. */
@NullMarked
package org.twrelay.bridge.internal.sim;

import org.jspecify.annotations.NullMarked;
