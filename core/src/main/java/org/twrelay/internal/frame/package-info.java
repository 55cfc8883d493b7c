/** What the relay and its terminals agree on: sequences, pulse shape and the link report. */
@NullMarked
package org.twrelay.internal.frame;

import org.jspecify.annotations.NullMarked;
