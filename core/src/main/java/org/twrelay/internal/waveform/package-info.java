/** What the relay and its terminals agree on: sequences, pulse shape and the link report. */
@NullMarked
package org.twrelay.internal.waveform;

import org.jspecify.annotations.NullMarked;
