/* Arithmetic on LANES floats at once, in as many of the processor's vectors as that takes. */
#pragma once
#include <math.h>
#include <string.h>

#include "core.h"

#define INLINE static inline __attribute__((always_inline)) TARGET
#define WIDTH ((int)(sizeof(vector) / sizeof(float)))
#define EACH_PART _Pragma("GCC unroll 4") for (int p = 0; p < LANES / WIDTH; p++)

typedef struct {
    vector part[LANES / WIDTH];
} lanes;

#define LANEWISE(name, expression)         \
    INLINE lanes name(lanes x, lanes y) {  \
        EACH_PART {                        \
            vector a = x.part[p], b = y.part[p]; \
            x.part[p] = expression;        \
        }                                  \
        return x;                          \
    }
LANEWISE(add, a + b)
LANEWISE(subtract, a - b)
LANEWISE(multiply, a * b)
LANEWISE(lesser, vector_min(a, b))
LANEWISE(greater, vector_max(a, b))

INLINE lanes all(float value) {
    lanes x;
    EACH_PART x.part[p] = value - (vector){0};
    return x;
}

INLINE lanes load(const float *from) {
    lanes x;
    EACH_PART {
        vector part;
        memcpy(&part, from + p * WIDTH, sizeof part);
        x.part[p] = part;
    }
    return x;
}

INLINE void store(float *to, lanes x) {
    EACH_PART {
        vector part = x.part[p];
        memcpy(to + p * WIDTH, &part, sizeof part);
    }
}

/* One bit for each lane in which x <= y. */
INLINE unsigned at_most(lanes x, lanes y) {
    unsigned bits = 0;
    EACH_PART bits |= (unsigned)vector_at_most(x.part[p], y.part[p]) << (p * WIDTH);
    return bits;
}

INLINE int blocks_for(int count) { return (count + LANES - 1) / LANES; }

/* The bits of a block's lanes that are not padding. */
INLINE unsigned used_lanes(int count, int block) {
    int left = count - block * LANES;
    return (1u << (left < LANES ? left : LANES)) - 1;
}

#define EACH_LANE(lane, bits) \
    for (unsigned rest = (bits), lane; rest && (lane = __builtin_ctz(rest), 1); rest &= rest - 1)

/* Vectors only rule candidates out. Their rounding must never rule out one that would tie. */
#define ROUNDING_MARGIN 1e-4
