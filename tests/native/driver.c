/* Runs every supported path on a case from standard input, where Python cannot: under the
 * sanitizers and under an emulator. Each buffer has exactly the size that core.h asks for. */
#include <stdio.h>
#include <stdlib.h>

#include "core.h"

static void *take(size_t count) {
    void *values = malloc(4 * count);
    if (fread(values, 4, count, stdin) != count) exit(2);
    return values;
}

#define SHOW(values, count)                                                 \
    do {                                                                    \
        for (int i = 0; i < (count); i++) printf("%.17g ", (double)(values)[i]); \
        puts("");                                                           \
    } while (0)

static int whole_blocks(int count) { return (count + LANES - 1) / LANES * LANES; }

static void warp(const path *run, const templates *set, const float *query, int wanted) {
    float *distances = malloc(sizeof(float) * whole_blocks(set->count));
    int indices[wanted];
    double nearest[wanted];
    run->dtw_distances(set, query, 0, distances);
    run->dtw_nearest(set, query, wanted, indices, nearest);
    SHOW(distances, set->count);
    SHOW(indices, wanted);
    free(distances);
}

static void learn(const path *run, const float *inputs, const int *labels, int rows, int width) {
    int room = whole_blocks(rows), categories[rows], chosen[rows];
    double values[rows];
    artmap net = {calloc(room * width, 4), calloc(room, 4), malloc(room * 4), malloc(room * 4),
                  0, rows, width, .choice = 1e-3, .vigilance = 0.7501, .rate = 1, .tracking = 1e-10};
    int learnt = run->artmap_learn(&net, inputs, labels, rows, categories);
    run->artmap_choose(&net, inputs, rows, 1, chosen, values);
    SHOW(categories, learnt);
    SHOW(chosen, rows);
    free(net.weights), free(net.sizes), free(net.overlaps), free(net.labels);
}

int main(void) {
    struct { int count, points, channels, band, wanted, rows, width; } *size = take(7);
    float *blocks = take(whole_blocks(size->count) * size->points * size->channels);
    float *query = take(size->points * size->channels), *inputs = take(size->rows * size->width);
    int *labels = take(size->rows);
    templates set = {blocks, size->count, size->points, size->channels, size->band};
    const path *run;
    for (int rank = 0; (run = supported_path(rank)); rank++) {
        puts(run->name);
        warp(run, &set, query, size->wanted);
        learn(run, inputs, labels, size->rows, size->width);
    }
    free(size), free(blocks), free(query), free(inputs), free(labels);
    return 0;
}
