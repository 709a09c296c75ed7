#if defined(__x86_64__)
#include <immintrin.h>

#define TARGET __attribute__((target("avx512f")))
typedef __m512 vector;
#define vector_min _mm512_min_ps
#define vector_max _mm512_max_ps
#define vector_at_most(a, b) _mm512_cmp_ps_mask(a, b, _CMP_LE_OQ)

#include "kernels.h"
const path avx512_path = PATH("avx512");
#endif
