/* Belief propagation in float32 vector lanes, with the instruction set chosen at run time.
 *
 * A message is the pair (a, c) = (q11/q00, q10/q00). A sweep has the paper's three steps for fixed
 * density: `update` computes the outgoing weights, `occupancy` serves to solve for beta, and
 * `deliver` multiplies by e^-beta. A slot is one end of an edge, and a row is BLOCK slots.
 * A block puts BLOCK vertices of equal need side by side, with a row for each neighbour. A hub has a run of
 * slots to itself. Padding slots read the zero pair of a neighbour that is never in.
 *
 * lanes_path.h is compiled once for each instruction set. Every path does the same operations in
 * the same order, so all give the same messages. */
#ifndef NETALLIANCE_LANES_H
#define NETALLIANCE_LANES_H

#include <math.h>
#include <stdint.h>
#include <string.h>

#define BLOCK 16
#define LANE_DEGREE 24      /* above this a vertex is a hub */
#define MESSAGE_CAP 1e9f    /* "certainly in", with room for products in float32 */
#define WEIGHT_CAP 1e28f
#define LARGEST_TILT 25.0

typedef struct {
    int32_t first_slot, degree, need;
    float tilt; /* a hub's last saddle point */
} Group;

typedef struct {
    Group *groups;         /* the blocks, then the hubs */
    int32_t blocks;
    const int32_t *source; /* for each slot, the slot that holds the message coming the other way */
    const float *field;    /* for each lane: 0 if fixed out, 1 if free, WEIGHT_CAP for a seed */
    float *weight;         /* for each lane: w1/w0, as if it were free */
    float *outgoing;       /* a pair for each slot */
    float *incoming;       /* damped, with e^-beta: for each row of slots, its a's, then its c's */
    float fugacity, damping;
} Lanes;

typedef struct {
    const char *name;
    void (*update)(const Lanes *, int32_t first_group, int32_t last_group);
    void (*deliver)(const Lanes *, int32_t first_slot, int32_t last_slot);
    void (*occupancy)(const Lanes *, int32_t lanes, double *mean, double *variance);
} Path;

/* ln of the upper tail of the standard normal distribution. */
static double log_normal_tail(double x) {
    if (x < 6) return log(0.5 * erfc(x * 0.7071067811865476));
    return -0.5 * x * x - log(2.5066282746310002 * (x + 1 / x));
}

static double sum_block(const float *parts) {
    double total = 0;
    for (int lane = 0; lane < BLOCK; lane++) total += parts[lane];
    return total;
}

#if defined(__x86_64__) || defined(_M_X64)
#include <immintrin.h>
/* Denormals are a hundred times slower on x86, and mean "never" here anyway. */
#define FLUSH_DENORMALS unsigned int saved_csr = _mm_getcsr(); _mm_setcsr(saved_csr | 0x8040)
#define RESTORE_DENORMALS _mm_setcsr(saved_csr)
#else
#define FLUSH_DENORMALS
#define RESTORE_DENORMALS
#endif

#ifdef __GNUC__
#define ALWAYS_INLINE __attribute__((always_inline))
#else
#define ALWAYS_INLINE
#endif

#define NAMED(name) name##_portable
#define WIDTH 1
#include "lanes_path.h"

#ifdef __GNUC__
#define NAMED(name) name##_simd128
#define WIDTH 4
#include "lanes_path.h"
#ifdef __x86_64__
#define WIDE_PATHS
#define NAMED(name) name##_avx2
#define WIDTH 8
#include "lanes_path.h"
#define NAMED(name) name##_avx512
#define WIDTH 16
#include "lanes_path.h"
#endif
#endif

/* Fill in the paths that this processor can run, slowest first, and count them. */
static inline int usable_paths(Path paths[4]) {
    int count = 0;
#define ADD_PATH(id) paths[count++] = (Path){#id, update_##id, deliver_##id, occupancy_##id}
    ADD_PATH(portable);
#ifdef __GNUC__
    ADD_PATH(simd128);
#endif
#ifdef WIDE_PATHS
    if (__builtin_cpu_supports("avx2")) ADD_PATH(avx2);
    if (__builtin_cpu_supports("avx512f")) ADD_PATH(avx512);
#endif
    return count;
}

#endif
