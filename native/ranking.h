/* The few lowest costs offered so far, in order. */
#pragma once
#include <math.h>

typedef struct {
    int length;
    int *indices;
    double *costs;
} ranking;

static inline ranking empty_ranking(int length, int *indices, double *costs, double worst) {
    for (int place = 0; place < length; place++) indices[place] = -1, costs[place] = worst;
    return (ranking){length, indices, costs};
}

static inline double cost_to_beat(ranking best) { return best.costs[best.length - 1]; }

static inline int outranks(ranking best, int place, int index, double cost) {
    return cost < best.costs[place] ||
           (cost == best.costs[place] && (unsigned)index < (unsigned)best.indices[place]);
}

static inline void offer(ranking best, int index, double cost) {
    int place = best.length - 1;
    if (!outranks(best, place, index, cost)) return;
    for (; place > 0 && outranks(best, place - 1, index, cost); place--)
        best.indices[place] = best.indices[place - 1], best.costs[place] = best.costs[place - 1];
    best.indices[place] = index, best.costs[place] = cost;
}
