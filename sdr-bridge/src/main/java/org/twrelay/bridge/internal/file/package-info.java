/** What every reader and writer of files needs: stretches of bytes, their kinds, text, JSON and messages. */
@NullMarked
package org.twrelay.bridge.internal.file;

import org.jspecify.annotations.NullMarked;
