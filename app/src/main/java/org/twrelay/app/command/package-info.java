/** One class for each command: its options, and the order in which things happen. */
@NullMarked
package org.twrelay.app.command;

import org.jspecify.annotations.NullMarked;
