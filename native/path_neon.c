#if defined(__aarch64__)
#include <arm_neon.h>

#define TARGET
typedef float32x4_t vector;
#define vector_min vminq_f32
#define vector_max vmaxq_f32
#define vector_at_most(a, b) vaddvq_u32(vcleq_f32(a, b) & (uint32x4_t){1, 2, 4, 8})

#include "kernels.h"
const path neon_path = PATH("neon");
#endif
