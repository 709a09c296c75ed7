/* GCC and Clang turn these generic vectors into whatever the processor has, if only scalars. */
#define TARGET
typedef float vector __attribute__((vector_size(16)));
typedef int truths __attribute__((vector_size(16)));

static inline vector pick(truths which, vector a, vector b) {
    return (vector)((which & (truths)a) | (~which & (truths)b));
}

static inline vector vector_min(vector a, vector b) { return pick(a < b, a, b); }
static inline vector vector_max(vector a, vector b) { return pick(a > b, a, b); }

static inline int vector_at_most(vector a, vector b) {
    truths bits = (a <= b) & (truths){1, 2, 4, 8};
    return bits[0] | bits[1] | bits[2] | bits[3];
}

#include "kernels.h"
const path portable_path = PATH("portable");
