/** What twrelay saves for later: calibrations, recorded runs and replayed output. docs/files.md has the formats. */
@NullMarked
package org.twrelay.app.store;

import org.jspecify.annotations.NullMarked;
