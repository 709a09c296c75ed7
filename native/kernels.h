/* The loops are written once. Each path_*.c defines TARGET, `vector`, vector_min, vector_max and
 * vector_at_most (one bit a lane) for its instruction set, and then includes this file. */
#include "artmap.h"
#include "dtw.h"

#define PATH(name) {name, dtw_distances, dtw_nearest, artmap_choose, artmap_learn}
