/* Chooses among the instruction sets at run time, so that one build serves every processor. */
#include <stddef.h>

#include "core.h"

extern const path avx512_path, avx2_path, neon_path, portable_path;

const path *supported_path(int rank) {
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx512f") && rank-- == 0) return &avx512_path;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && rank-- == 0)
        return &avx2_path;
#elif defined(__aarch64__)
    if (rank-- == 0) return &neon_path; /* every 64-bit Arm processor has it */
#endif
    return rank == 0 ? &portable_path : NULL;
}
