/** The one seam between channels and samples. A designer turns an estimate into weights, and a precoder applies them.
 * Nothing outside knows what form the weights take. */
@NullMarked
package org.twrelay.internal.precoding;

import org.jspecify.annotations.NullMarked;
