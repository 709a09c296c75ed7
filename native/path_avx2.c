#if defined(__x86_64__)
#include <immintrin.h>

#define TARGET __attribute__((target("avx2,fma")))
typedef __m256 vector;
#define vector_min _mm256_min_ps
#define vector_max _mm256_max_ps
#define vector_at_most(a, b) _mm256_movemask_ps(_mm256_cmp_ps(a, b, _CMP_LE_OQ))

#include "kernels.h"
const path avx2_path = PATH("avx2");
#endif
