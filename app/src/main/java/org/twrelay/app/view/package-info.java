/** What an operator sees of a running relay: the status display, the page, the report and the metrics. */
@NullMarked
package org.twrelay.app.view;

import org.jspecify.annotations.NullMarked;
