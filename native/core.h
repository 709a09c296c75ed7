/* The inner loops of dynamic time warping and Fuzzy ARTMAP. cffi reads this file as it stands.
 *
 * Templates and categories are stored in blocks of LANES, value by value, so that one vector holds
 * the same value of several of them. The last block is padded with any finite numbers. The caller
 * owns all memory and checks all sizes; nothing here allocates or keeps state. */
#ifndef INKD_CORE_H
#define INKD_CORE_H

#define LANES 16
#define MOST_POINTS 128
#define MOST_CHANNELS 8

typedef struct {
    const float *blocks; /* [block][point][channel][lane] */
    int count, points, channels;
    int band; /* point i may pair with point j where |i - j| <= band */
} templates;

typedef struct {
    float *weights; /* [block][input][lane] */
    float *sizes;   /* the sum of each category's weights; whole blocks, like `overlaps` */
    float *overlaps; /* working space for learning */
    int *labels;
    int count, capacity, inputs;
    double choice, vigilance, rate, tracking; /* alpha, rho, beta and epsilon in the literature */
} artmap;

/* One instruction set's build of the loops. A query is [point][channel]. A distance is the least
 * sum of squared differences along a warping path. Ties go to the lower index. */
typedef struct {
    const char *name;
    /* `distances` has room for whole blocks. Blocks before `first_block` are left alone. */
    void (*dtw_distances)(const templates *set, const float *query, int first_block,
                          float *distances);
    /* The `wanted` nearest templates, nearest first; 1 <= wanted <= count. */
    void (*dtw_nearest)(const templates *set, const float *query, int wanted, int *indices,
                        double *distances);
    /* For each of `count` inputs, the `wanted` categories of highest choice value, best first. */
    void (*artmap_choose)(const artmap *net, const float *inputs, int count, int wanted,
                          int *indices, double *values);
    /* Learns inputs in order and notes the category of each. Returns how many it learnt, which
     * is fewer than `count` when the capacity is used up. */
    int (*artmap_learn)(artmap *net, const float *inputs, const int *labels, int count,
                        int *categories);
} path;

/* The paths that this processor can run, fastest first; NULL after the last. */
const path *supported_path(int rank);

#endif
