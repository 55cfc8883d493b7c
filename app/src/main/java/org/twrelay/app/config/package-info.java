/** The settings: what there are, how they are read, and what is built from them. */
@NullMarked
package org.twrelay.app.config;

import org.jspecify.annotations.NullMarked;
