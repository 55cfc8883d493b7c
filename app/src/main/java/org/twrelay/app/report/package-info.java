/** What a run or a test found, in words and as JSON. */
@NullMarked
package org.twrelay.app.report;

import org.jspecify.annotations.NullMarked;
