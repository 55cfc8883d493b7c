package org.twrelay.simd.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.ServiceLoader;
import org.twrelay.internal.kernel.Kernel;
import org.twrelay.internal.kernel.KernelProvider;

/** Offers the C kernels that this processor can run. */
public final class NativeKernels implements KernelProvider {
    /** Called by {@link ServiceLoader}. */
    public NativeKernels() {}

    @Override
    public List<Kernel> kernels() {
        List<Kernel> kernels = new ArrayList<>();
        int index = 0;
        for (String name = KernelLibrary.name(0); name != null; name = KernelLibrary.name(++index)) {
            if (KernelLibrary.isSupported(index)) {
                kernels.add(new NativeKernel(index, name));
            }
        }
        return kernels;
    }
}
