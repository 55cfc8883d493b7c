/** The arithmetic that touches every sample, behind one interface with a Java and several native forms. */
@NullMarked
package org.twrelay.internal.kernel;

import org.jspecify.annotations.NullMarked;
