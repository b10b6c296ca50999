#include "priority/pool.h"

static struct number_range overlap(struct number_range a, struct number_range b)
{
    return (struct number_range){max_i64(a.least, b.least), min_i64(a.greatest, b.greatest)};
}

static wide range_size(struct number_range range)
{
    return range.least <= range.greatest ? (wide)range.greatest - range.least + 1 : 0;
}

static wide count_within(const struct number_pool *pool, int64_t least, int64_t greatest)
{
    const struct number_range window =
        overlap(pool->window, (struct number_range){least, greatest});
    wide count = 0;
    for (size_t i = 0; i < pool->range_count; i++)
        count += range_size(overlap(pool->ranges[i], window));
    return count;
}

void opam_pool_narrow(struct number_pool *pool, struct number_range window)
{
    pool->window = overlap(pool->window, window);
    pool->size = count_within(pool, INT64_MIN, INT64_MAX);
}

bool opam_pool_has(const struct number_pool *pool, int64_t number)
{
    return count_within(pool, number, number) > 0;
}

wide opam_pool_position(const struct number_pool *pool, int64_t number)
{
    return pool->size - (pool->counts_up ? count_within(pool, number, INT64_MAX)
                                         : count_within(pool, INT64_MIN, number));
}

int64_t opam_pool_number(const struct number_pool *pool, wide position)
{
    position = position < 0 ? 0 : position < pool->size ? position : pool->size - 1;
    wide lesser = pool->counts_up ? position : pool->size - 1 - position;
    for (size_t i = 0;; i++) {
        const struct number_range range = overlap(pool->ranges[i], pool->window);
        if (lesser < range_size(range))
            return (int64_t)(range.least + lesser);
        lesser -= range_size(range);
    }
}
