/* The kernel for processors with AVX2, in lanes of 16 bits: twice as many, for small systems whose
 * episodes are short. */
#include "sim/simd/lanes.h"

#if defined(__x86_64__)
#define LANES 16
#define FOR_LANES(intrinsic) intrinsic##16
#define SHORT_LANES
#include "sim/simd/avx2_common.h"

KERNEL bool any(mask m)
{
    return _mm256_movemask_epi8((__m256i)m) != 0;
}

KERNEL lanes choose(mask m, lanes a, lanes b)
{
    return (lanes)_mm256_blendv_epi8((__m256i)b, (__m256i)a, (__m256i)m);
}

/* No instruction shifts such lanes by different counts, so each byte is looked up. */
KERNEL lanes one_shifted_by(lanes count)
{
    const __m256i powers =
        _mm256_setr_epi64x((int64_t)0x8040201008040201, 0, (int64_t)0x8040201008040201, 0);
    return (lanes)_mm256_shuffle_epi8(powers, (__m256i)(count | (count ^ 8) << 8));
}

KERNEL reals widen(const lanes *a, size_t part)
{
    return _mm256_cvtepi32_pd(_mm_cvtepi16_epi32(_mm_loadu_si64((const char *)a + 8 * part)));
}

#include "sim/simd/kernel.h"

const struct lane_kernel opam_avx2_short_kernel = {LANES, lanes_hold, run_kernel,
                                                   &opam_avx2_kernel};
#endif
