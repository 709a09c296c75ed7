/* Dynamic time warping of one query against LANES templates at once, inside the band of Sakoe and
 * Chiba (1978), with the lower bound of Keogh (2002). */
#include "lanes.h"
#include "ranking.h"

/* With the number of channels known at compile time, a template's point stays in registers. */
#define WITH_CHANNELS(set, function, ...)             \
    ((set)->channels == 2   ? function(2, __VA_ARGS__) \
     : (set)->channels == 5 ? function(5, __VA_ARGS__) \
                            : function((set)->channels, __VA_ARGS__))

/* The search looks at every SEARCH_STRIDE-th block first. Neighbouring templates tend to be alike,
 * so this finds a close one, and with it a tight limit, sooner than going in order. */
#define SEARCH_STRIDE 16

typedef struct {
    float low[MOST_POINTS * MOST_CHANNELS], high[MOST_POINTS * MOST_CHANNELS];
} envelope;

INLINE int band_start(const templates *set, int i) { return i > set->band ? i - set->band : 0; }

INLINE int band_stop(const templates *set, int i) {
    return i + set->band < set->points ? i + set->band + 1 : set->points;
}

INLINE const float *block_at(const templates *set, int block) {
    return set->blocks + (size_t)block * set->points * set->channels * LANES;
}

/* Fills the cost matrix a row, that is a template point, at a time. Given `ahead`, the least cost
 * of the rows after each, it gives up with infinity once every lane must end above `limit`. */
INLINE lanes warp(int channels, const templates *set, const float *block, const float *query,
                  const lanes *ahead, lanes limit) {
    lanes row[MOST_POINTS], left = all(INFINITY);
    for (int j = 0; j < set->points; j++) row[j] = all(INFINITY);
    for (int i = 0; i < set->points; i++, block += channels * LANES) {
        int start = band_start(set, i), stop = band_stop(set, i);
        lanes diagonal = start ? row[start - 1] : all(i ? INFINITY : 0), least = all(INFINITY);
        left = all(INFINITY);
        for (int j = start; j < stop; j++) {
            lanes above = row[j], cost = all(0);
            for (int c = 0; c < channels; c++) {
                lanes gap = subtract(load(block + c * LANES), all(query[j * channels + c]));
                cost = add(cost, multiply(gap, gap));
            }
            row[j] = left = add(cost, lesser(left, lesser(above, diagonal)));
            diagonal = above;
            least = lesser(least, left);
        }
        if (ahead && !at_most(add(least, ahead[i]), limit)) return all(INFINITY);
    }
    return left;
}

/* For each template point, the box around the query points that it may pair with. The first and
 * the last always pair with their like. */
static TARGET void enclose(const templates *set, const float *query, envelope *around) {
    for (int i = 0; i < set->points; i++) {
        int at_end = i == 0 || i == set->points - 1;
        int start = at_end ? i : band_start(set, i), stop = at_end ? i + 1 : band_stop(set, i);
        for (int c = 0; c < set->channels; c++) {
            float low = INFINITY, high = -INFINITY;
            for (int j = start; j < stop; j++) {
                float value = query[j * set->channels + c];
                low = value < low ? value : low, high = value > high ? value : high;
            }
            around->low[i * set->channels + c] = low, around->high[i * set->channels + c] = high;
        }
    }
}

/* How far a template's point lies outside its box: the least that its row can cost. */
INLINE lanes outside(int channels, const float *block, const envelope *around, int i) {
    lanes cost = all(0);
    for (int c = i * channels; c < (i + 1) * channels; c++) {
        lanes value = load(block + c * LANES);
        lanes inside = greater(lesser(value, all(around->high[c])), all(around->low[c]));
        lanes gap = subtract(value, inside);
        cost = add(cost, multiply(gap, gap));
    }
    return cost;
}

/* Whether any lane can stay within `limit`; if so, `ahead` is filled. The two ends come first,
 * since their bounds are exact and rule out most. */
INLINE int within_reach(int channels, const templates *set, const float *block,
                        const envelope *around, lanes *ahead, lanes limit) {
    lanes first = outside(channels, block, around, 0), bound = all(0);
    for (int i = set->points - 1; i > 0; i--) {
        ahead[i] = bound;
        bound = add(bound, outside(channels, block, around, i));
        if (!at_most(add(first, bound), limit)) return 0;
    }
    ahead[0] = bound;
    return 1;
}

/* The processor cannot foresee the search's jumps, and most blocks are read only at their ends. */
INLINE void prefetch_ends(const templates *set, int block) {
    for (int c = 0; c < set->channels; c++) {
        __builtin_prefetch(block_at(set, block) + c * LANES);
        __builtin_prefetch(block_at(set, block + 1) - (c + 1) * LANES);
    }
}

static TARGET void dtw_distances(const templates *set, const float *query, int first_block,
                                 float *distances) {
    for (int block = first_block; block < blocks_for(set->count); block++)
        store(distances + block * LANES,
              WITH_CHANNELS(set, warp, set, block_at(set, block), query, NULL, all(INFINITY)));
}

static TARGET void dtw_nearest(const templates *set, const float *query, int wanted, int *indices,
                               double *distances) {
    ranking best = empty_ranking(wanted, indices, distances, INFINITY);
    envelope around;
    lanes ahead[MOST_POINTS];
    float found[LANES];
    enclose(set, query, &around);
    for (int offset = 0; offset < SEARCH_STRIDE; offset++)
        for (int block = offset; block < blocks_for(set->count); block += SEARCH_STRIDE) {
            const float *values = block_at(set, block);
            if (block + SEARCH_STRIDE < blocks_for(set->count))
                prefetch_ends(set, block + SEARCH_STRIDE);
            lanes limit = all((float)(cost_to_beat(best) * (1 + ROUNDING_MARGIN)));
            if (!WITH_CHANNELS(set, within_reach, set, values, &around, ahead, limit)) continue;
            lanes warped = WITH_CHANNELS(set, warp, set, values, query, ahead, limit);
            store(found, warped);
            EACH_LANE(lane, at_most(warped, limit) & used_lanes(set->count, block))
                offer(best, block * LANES + lane, found[lane]);
        }
}
