/** What the relay and its terminals agree on: sequences, pulse shape and the link report. */
@NullMarked
package org.twrelay.internal.air;

import org.jspecify.annotations.NullMarked;
