/** The terminal's packets, and the files and datagrams that they carry. */
@NullMarked
package org.twrelay.bridge.internal.terminal.link;

import org.jspecify.annotations.NullMarked;
