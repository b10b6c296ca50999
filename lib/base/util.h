/* Small helpers that every layer uses. */
#ifndef OPAM_BASE_UTIL_H
#define OPAM_BASE_UTIL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define PRINTF_LIKE(string, first) __attribute__((format(printf, string, first)))
#define NOT_FOUND SIZE_MAX

/* For qsort(): -1, 0 or 1. `ORDER_BY(first, second)` uses the second only if the first is 0. */
#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))
#define ORDER_BY(first, second) ((first) != 0 ? (first) : (second))

/* Holds the product of any two 64-bit numbers. */
__extension__ typedef __int128 wide;

static inline int64_t min_i64(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static inline int64_t max_i64(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

static inline size_t min_size(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline size_t max_size(size_t a, size_t b)
{
    return a > b ? a : b;
}

/* For a >= 0 and b > 0. */
static inline int64_t ceil_div(int64_t a, int64_t b)
{
    return a / b + (a % b != 0);
}

static inline wide gcd_wide(wide a, wide b)
{
    while (b != 0) {
        const wide rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

/* The finaliser of splitmix64: every input bit reaches every output bit. */
static inline uint64_t scramble(uint64_t x)
{
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9U;
    x = (x ^ (x >> 27)) * 0x94d049bb133111ebU;
    return x ^ (x >> 31);
}

#endif
