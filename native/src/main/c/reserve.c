/* The native method of Host.java. */
#define _GNU_SOURCE
#include <fcntl.h>
#include <stdint.h>
#include <unistd.h>

__attribute__((visibility("default"))) void
Java_org_twrelay_simd_internal_Host_allocate(__attribute__((unused)) void *env, __attribute__((unused)) void *class,
                                             const char *path, int64_t bytes)
{
    const int file = open(path, O_WRONLY | O_NOFOLLOW | O_CLOEXEC);
    if (file < 0)
        return;
    /* Not posix_fallocate, which may write the whole file. A call that fails may have filled the disk on its way. */
    if (fallocate(file, 0, 0, bytes) != 0) {
        __attribute__((unused)) const int kept = ftruncate(file, 0);
    }
    close(file);
}
