package org.twrelay.internal.kernel;

import java.util.List;
import java.util.ServiceLoader;

/** Found by {@link ServiceLoader}, so that having the native module on the class path is enough to use it. */
public interface KernelProvider {
    /**
     * The kernels that this machine can run, fastest first.
     *
     * @throws LinkageError if their library cannot be loaded
     */
    List<Kernel> kernels();
}
