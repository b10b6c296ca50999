/* What both kernels for AVX2 share. FOR_LANES() completes an intrinsic's name with a lane's bits.
 */
#ifndef OPAM_SIM_SIMD_AVX2_COMMON_H
#define OPAM_SIM_SIMD_AVX2_COMMON_H

#include <immintrin.h>

#define KERNEL static inline __attribute__((target("avx2")))
#include "sim/simd/vector_masks.h"

KERNEL lanes least(lanes a, lanes b)
{
    return (lanes)FOR_LANES(_mm256_min_epi)((__m256i)a, (__m256i)b);
}

KERNEL lanes greatest(lanes a, lanes b)
{
    return (lanes)FOR_LANES(_mm256_max_epi)((__m256i)a, (__m256i)b);
}

/* Compares without sign. */
KERNEL lane_bits least_where(mask m, lane_bits a, lane_bits b)
{
    return (lane_bits)FOR_LANES(_mm256_min_epu)((__m256i)a, (__m256i)(b | ~(lane_bits)m));
}

KERNEL reals least_real(reals a, reals b)
{
    return _mm256_min_pd(a, b);
}

KERNEL reals greatest_real(reals a, reals b)
{
    return _mm256_max_pd(a, b);
}

#endif
