/* Fuzzy ARTMAP (Carpenter, Grossberg, Markuzon, Reynolds and Rosen, 1992), on LANES categories at
 * once. Choice values often differ by less than a float can show, so vectors only sift the
 * categories, and the few that remain are compared as doubles. */
#include "lanes.h"
#include "ranking.h"

/* Inputs that share one pass over the weights, which are too many for the nearest cache. */
#define BATCH 4

INLINE float *weights_at(const artmap *net, int block) {
    return net->weights + (size_t)block * net->inputs * LANES;
}

/* |input AND weights| for one block and `count` inputs. */
INLINE void overlap(const artmap *net, int block, const float *inputs, int count, lanes *sums) {
    const float *weights = weights_at(net, block);
    for (int n = 0; n < count; n++) sums[n] = all(0);
    for (int i = 0; i < net->inputs; i++) {
        lanes weight = load(weights + i * LANES);
        for (int n = 0; n < count; n++)
            sums[n] = add(sums[n], lesser(weight, all(inputs[n * net->inputs + i])));
    }
}

/* Ranks a block's categories whose overlap is at least `needed`. The cost is minus the choice. */
INLINE void compete(const artmap *net, int block, lanes overlaps, double needed, ranking best) {
    lanes divisors = add(load(net->sizes + block * LANES), all((float)net->choice));
    lanes to_win = multiply(divisors, all((float)(-cost_to_beat(best) * (1 - ROUNDING_MARGIN))));
    lanes to_match = all((float)(needed * (1 - ROUNDING_MARGIN)));
    unsigned hopeful = at_most(greater(to_win, to_match), overlaps);
    if (!hopeful) return;
    float found[LANES];
    store(found, overlaps);
    EACH_LANE(lane, hopeful & used_lanes(net->count, block)) {
        int category = block * LANES + lane;
        if (found[lane] >= needed)
            offer(best, category, -found[lane] / (net->choice + net->sizes[category]));
    }
}

INLINE void choose_batch(const artmap *net, const float *inputs, int count, int wanted,
                         int *indices, double *values) {
    ranking best[BATCH];
    lanes sums[BATCH];
    for (int n = 0; n < count; n++)
        best[n] = empty_ranking(wanted, indices + n * wanted, values + n * wanted, 0);
    for (int block = 0; block < blocks_for(net->count); block++) {
        overlap(net, block, inputs, count, sums);
        for (int n = 0; n < count; n++) compete(net, block, sums[n], 0, best[n]);
    }
    for (int n = 0; n < count * wanted; n++) values[n] = -values[n];
}

static TARGET void artmap_choose(const artmap *net, const float *inputs, int count, int wanted,
                                 int *indices, double *values) {
    for (size_t n = 0; n < (size_t)count;) {
        const float *next = inputs + n * net->inputs;
        if (n + BATCH <= (size_t)count) {
            choose_batch(net, next, BATCH, wanted, indices + n * wanted, values + n * wanted);
            n += BATCH;
        } else {
            choose_batch(net, next, 1, wanted, indices + n * wanted, values + n * wanted);
            n += 1;
        }
    }
}

/* The best category that matches the input and has its label, or -1. Each winner with another
 * label raises the vigilance just above its own match: match tracking. */
static TARGET int resonate(artmap *net, const float *input, int label) {
    double size = 0, cost;
    for (int i = 0; i < net->inputs; i++) size += input[i];
    for (int block = 0; block < blocks_for(net->count); block++) {
        lanes sum;
        overlap(net, block, input, 1, &sum);
        store(net->overlaps + block * LANES, sum);
    }
    for (double needed = net->vigilance * size;;) {
        int winner;
        ranking best = empty_ranking(1, &winner, &cost, 0);
        for (int block = 0; block < blocks_for(net->count); block++)
            compete(net, block, load(net->overlaps + block * LANES), needed, best);
        if (winner < 0 || net->labels[winner] == label) return winner;
        needed = net->overlaps[winner] + net->tracking * size;
        net->overlaps[winner] = -1;
    }
}

static TARGET int artmap_learn(artmap *net, const float *inputs, const int *labels, int count,
                               int *categories) {
    for (int n = 0; n < count; n++, inputs += net->inputs) {
        int category = resonate(net, inputs, labels[n]), fresh = category < 0;
        if (fresh) {
            if (net->count == net->capacity) return n;
            net->labels[category = net->count++] = labels[n];
        }
        float *weight = weights_at(net, category / LANES) + category % LANES, size = 0;
        for (int i = 0; i < net->inputs; i++, weight += LANES) {
            if (fresh)
                *weight = inputs[i];
            else if (inputs[i] < *weight)
                *weight = (float)(net->rate * inputs[i] + (1 - net->rate) * *weight);
            size += *weight;
        }
        net->sizes[category] = size;
        categories[n] = category;
    }
    return count;
}
