/** A radio whose samples come and go over ZeroMQ, as those of GNU Radio and srsRAN do. */
@NullMarked
package org.twrelay.bridge.internal.zmq;

import org.jspecify.annotations.NullMarked;
