/* The native method of DiskSpace.java. */
#define _GNU_SOURCE
#include <fcntl.h>
#include <stdint.h>
#include <unistd.h>

__attribute__((visibility("default"))) void
Java_org_twrelay_simd_internal_DiskSpace_allocate(__attribute__((unused)) void *env,
                                                  __attribute__((unused)) void *class, const char *path, int64_t bytes)
{
    const int file = open(path, O_WRONLY | O_NOFOLLOW | O_CLOEXEC);
    if (file >= 0) {
        /* Not posix_fallocate, which writes the whole file where the file system has no such call. */
        (void)fallocate(file, 0, 0, bytes);
        close(file);
    }
}
