/** A relay's options, checked and resolved against its radio and frame. Every room reads them from here. */
@NullMarked
package org.twrelay.internal.plan;

import org.jspecify.annotations.NullMarked;
