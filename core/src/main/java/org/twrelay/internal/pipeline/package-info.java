/** The receive, solver and transmit stages, the ring between them, and the threads that run them. */
@NullMarked
package org.twrelay.internal.pipeline;

import org.jspecify.annotations.NullMarked;
