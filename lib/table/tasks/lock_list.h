/* The items of a `resources` cell: "spi", "spi:60us", "spi:60us@1ms" or "spi (60us)". */
#ifndef OPAM_TABLE_TASKS_LOCK_LIST_H
#define OPAM_TABLE_TASKS_LOCK_LIST_H

#include "table/tasks/value.h"

/* Its parts point into the cell. A part that the item lacks has a size of 0. */
struct lock_item {
    const char *rest;
    struct list name, length, start;
    struct decimal duration, offset; /* what `length` and `start` say */
    bool lacks_unit;                 /* its name ends in what could be a length, as in "bus:2" */
};

/* Walks a row's locks: `for (struct lock_item item = opam_locks_of(row); opam_lock_next(&item);)`.
 */
struct lock_item opam_locks_of(const struct row *row);
bool opam_lock_next(struct lock_item *item);
/* Sets `duration` and `offset`, which stay 0 where the item lacks them. */
bool opam_lock_times(const struct row *row, struct lock_item *item, struct error *error);
/* Checks all items. The value is the text. */
value_reader opam_read_lock_list;

/* The items of a `waits` cell are written alike, but the lock is optional: "420us", "420us@0.1ms"
 * or "i2c:420us". This makes the current item of such a list a lock's item, with its times. */
bool opam_wait_item(const struct row *row, const struct list *list, struct lock_item *item,
                    struct error *error);
value_reader opam_read_wait_list;

#endif
