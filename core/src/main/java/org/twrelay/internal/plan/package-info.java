/** A relay's options, checked and resolved against its radio and frame. Every step reads them from here. */
@NullMarked
package org.twrelay.internal.plan;

import org.jspecify.annotations.NullMarked;
