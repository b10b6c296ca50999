/* The kernel for processors with AVX2. */
#include "sim/simd/lanes.h"

#if defined(__x86_64__)
#define LANES 8
#define FOR_LANES(intrinsic) intrinsic##32
#include "sim/simd/avx2_common.h"

KERNEL unsigned bits_of(mask m)
{
    return (unsigned)_mm256_movemask_ps((__m256)m);
}

KERNEL bool any(mask m)
{
    return bits_of(m) != 0;
}

KERNEL lanes choose(mask m, lanes a, lanes b)
{
    return (lanes)_mm256_blendv_ps((__m256)b, (__m256)a, (__m256)m);
}

KERNEL reals widen(const lanes *a, size_t part)
{
    return _mm256_cvtepi32_pd(((const __m128i *)a)[part]);
}

#include "sim/simd/kernel.h"
#include "sim/simd/long_queues.h"

const struct lane_kernel opam_avx2_kernel = {LANES, lanes_hold, run_kernel, &long_queue_kernel};
#endif
