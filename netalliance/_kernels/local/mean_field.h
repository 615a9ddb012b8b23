/* The loops over vertices of the mean-field search, written for a compiler to vectorise.
 *
 * Sums are kept in RUN parts, so that every instruction set adds in the same order. */
#ifndef NETALLIANCE_MEAN_FIELD_H
#define NETALLIANCE_MEAN_FIELD_H

#include "core/vectors.h"

#define RUN 16

/* What a vertex hears from its neighbours, or tells them. */
typedef struct {
    float mean, variance; /* of the support that is in */
    float pull;           /* what its being in is worth to those who lean on it */
    float unused;
} Signal;

/* One array for each, by vertex. Their lengths are multiples of RUN. */
typedef struct {
    Signal *heard;
    float *need, *cost;
    float *leeway;  /* up to 1; small if it can spare no supporter, which stiffens its penalty */
    float *bias;    /* noise, or a large number for a seed */
    float *urgency; /* the factor on its lack, which grows while it is in and short */
    float *price;   /* the slope of its penalty: what a unit of support is worth to it */
    float *merit;   /* its log-odds, before the cost */
    float *told_chance, *told_pull; /* what its neighbours last heard from it */
    float *chance;  /* the probability that it is a member */
    float *news;    /* positive if what it last told is out of date */
} Sites;

/* search/engines/mean_field.py says what each does. */
typedef struct {
    float gain, learning, forgetting, margin, softness, min_variance, tail, habit;
    float damping, price_damping, staleness, loneliness;
} FieldParams;

INLINE float larger(float x, float y) { return x > y ? x : y; }

/* x within +-limit. On the bits it is one minimum; on floats compilers make branches of it. */
INLINE float within(float x, float limit) {
    uint32_t bits, most;
    memcpy(&bits, &x, sizeof bits);
    memcpy(&most, &limit, sizeof most);
    uint32_t size = bits & 0x7FFFFFFFu;
    bits = (bits ^ size) | (size < most ? size : most);
    memcpy(&x, &bits, sizeof x);
    return x;
}

/* 1 / (1 + e^-x) to four digits. */
INLINE float logistic(float x) {
    float y = within(x * -1.442695f, 40) + 127, scale;
    int32_t whole = (int32_t)y, bits = whole << 23;
    float r = y - (float)whole;
    memcpy(&scale, &bits, sizeof scale);
    return 1 / (1 + scale * (1 + r * (0.6951786f + r * (0.2261697f + r * 0.0786517f))));
}

/* The penalty stands for -ln P(support >= need): lack^2 / 2 variance, with a tail that grows only
 * linearly and a lack that fades smoothly into slack. */
INLINE void weigh_body(int32_t count, const Signal *RESTRICT heard, const float *RESTRICT need,
                       const float *RESTRICT leeway, const float *RESTRICT bias,
                       const float *RESTRICT chance, float *RESTRICT urgency,
                       float *RESTRICT price, float *RESTRICT merit, const FieldParams t) {
    for (int32_t i = 0; i < count; i++) {
        float variance = larger(heard[i].variance, 0) + t.min_variance;
        float tail = leeway[i] * t.tail;
        float gap = need[i] - heard[i].mean, half = gap - 0.5f;
        float root = sqrtf(half * half + leeway[i] * t.softness * variance);
        float lack = 0.5f * (half + root);
        float slope = lack / (variance + tail * lack), factor = t.gain * urgency[i];
        float fresh = factor * lack / root * slope * (1 - 0.5f * tail * slope);
        price[i] = fresh + t.price_damping * (price[i] - fresh);
        merit[i] = heard[i].pull - factor * 0.5f * lack * slope + bias[i] + t.habit * chance[i]
                   - t.loneliness * larger(0, 1 - heard[i].mean);
        float push = within((gap + t.margin) * 2 / root, 1);
        urgency[i] = larger(1, urgency[i] + t.learning * chance[i] * push
                                   - t.forgetting * (urgency[i] - 1));
    }
}

/* The expected cost of the set at this beta, and how fast it falls with beta. */
INLINE void expect_body(int32_t count, const float *RESTRICT merit, const float *RESTRICT cost,
                        float beta, double *mean, double *slope) {
    float means[RUN] = {0}, slopes[RUN] = {0};
    for (size_t first = 0; first < (size_t)count; first += RUN) {
        KEEP_LOOP
        for (size_t j = 0; j < RUN; j++) {
            float c = cost[first + j], p = logistic(merit[first + j] - beta * c);
            means[j] += c * p;
            slopes[j] += c * c * p * (1 - p);
        }
    }
    *mean = *slope = 0;
    for (int j = 0; j < RUN; j++) *mean += means[j], *slope += slopes[j];
}

INLINE void follow_body(int32_t count, const float *RESTRICT merit, const float *RESTRICT cost,
                        const float *RESTRICT price, const float *RESTRICT told_chance,
                        const float *RESTRICT told_pull, float *RESTRICT chance,
                        float *RESTRICT news, float beta, const FieldParams t) {
    for (int32_t i = 0; i < count; i++) {
        float fresh = logistic(merit[i] - beta * cost[i]);
        float p = chance[i] = fresh + t.damping * (chance[i] - fresh);
        news[i] = fabsf(p - told_chance[i]) + fabsf(p * price[i] - told_pull[i])
                  - t.staleness * (0.1f + p + told_chance[i] + told_pull[i]);
    }
}

typedef struct {
    void (*weigh)(const Sites *, int32_t, const FieldParams *);
    void (*expect)(const Sites *, int32_t, float, double *, double *);
    void (*follow)(const Sites *, int32_t, float, const FieldParams *);
} Loops;

#define LOOPS(name, target) \
    target static void weigh_##name(const Sites *s, int32_t count, const FieldParams *t) { \
        FLUSH_DENORMALS; \
        weigh_body(count, s->heard, s->need, s->leeway, s->bias, s->chance, s->urgency, \
                   s->price, s->merit, *t); \
        RESTORE_DENORMALS; \
    } \
    target static void expect_##name(const Sites *s, int32_t count, float beta, double *mean, \
                                     double *slope) { \
        FLUSH_DENORMALS; \
        expect_body(count, s->merit, s->cost, beta, mean, slope); \
        RESTORE_DENORMALS; \
    } \
    target static void follow_##name(const Sites *s, int32_t count, float beta, \
                                     const FieldParams *t) { \
        FLUSH_DENORMALS; \
        follow_body(count, s->merit, s->cost, s->price, s->told_chance, s->told_pull, s->chance, \
                    s->news, beta, *t); \
        RESTORE_DENORMALS; \
    }

LOOPS(portable, )
#ifdef WIDE_PATHS
LOOPS(avx2, FOR_AVX2)
LOOPS(avx512, FOR_AVX512)
#endif

/* The widest loops that this processor can run, or with `portable` the plainest. */
static inline Loops choose_loops(int portable) {
#define USE(name) return (Loops){weigh_##name, expect_##name, follow_##name}
#ifdef WIDE_PATHS
    if (!portable && runs_avx512) USE(avx512);
    if (!portable && runs_avx2) USE(avx2);
#endif
    (void)portable;
    USE(portable);
}

/* Add a change of signal to what these neighbours hear. With weights, each has the shares that it
 * gets and that it gives. */
static inline void spread(Signal *RESTRICT heard, const int32_t *RESTRICT adjacent,
                          const float *RESTRICT shares, int32_t count, Signal change) {
#ifdef __GNUC__
    typedef float Four __attribute__((vector_size(16), aligned(4), may_alias));
    Four *to = (Four *)heard, by = {change.mean, change.variance, change.pull, 0};
    if (!shares)
        for (int32_t i = 0; i < count; i++) to[adjacent[i]] += by;
    else
        for (int32_t i = 0; i < count; i++) {
            float gets = shares[2 * (size_t)i], gives = shares[2 * (size_t)i + 1];
            to[adjacent[i]] += by * (Four){gets, gets * gets, gives, 0};
        }
#else
    for (int32_t i = 0; i < count; i++) {
        float gets = shares ? shares[2 * (size_t)i] : 1;
        heard[adjacent[i]].mean += change.mean * gets;
        heard[adjacent[i]].variance += change.variance * (gets * gets);
        heard[adjacent[i]].pull += change.pull * (shares ? shares[2 * (size_t)i + 1] : 1);
    }
#endif
}

#endif
