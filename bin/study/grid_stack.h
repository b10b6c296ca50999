/* Puts tables together by the titles of their columns. */
#ifndef OPAM_STUDY_GRID_STACK_H
#define OPAM_STUDY_GRID_STACK_H

#include "formats/document/grid.h"

/* The first column with this title, or NOT_FOUND. */
size_t grid_find(const struct grid *grid, const char *title);
/* The same, but adds an empty column if there is none; NOT_FOUND when memory runs out. */
size_t grid_column(struct grid *grid, const char *title);
/* Adds a file's rows, each cell under its title. A row that starts with the first two titles is the
 * next table's header. A cli_read_file() function. */
bool grid_stack(void *grid, FILE *file, const char *path, struct error *error);
/* Adds `other`'s further columns. A row gets the cells of the one row there, if any, that agrees
 * with it in all the columns that both have. If `key` lists titles between commas, only those
 * columns must agree, and every row must have a match. The texts stay `other`'s. */
bool grid_join(struct grid *grid, const struct grid *other, const char *key, struct error *error);

#endif
