/** Procedures that check a host and its radio before a relay is run on them. */
@NullMarked
package org.twrelay.app.hardware;

import org.jspecify.annotations.NullMarked;
