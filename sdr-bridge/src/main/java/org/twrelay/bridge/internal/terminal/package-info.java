/** twrelay's own terminal on any radio: the loop that runs its modem and its link layer. */
@NullMarked
package org.twrelay.bridge.internal.terminal;

import org.jspecify.annotations.NullMarked;
