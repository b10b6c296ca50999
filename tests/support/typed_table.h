/* Systems typed as tables, without the writers that are under test. */
#ifndef OPAM_TESTS_TYPED_TABLE_H
#define OPAM_TESTS_TYPED_TABLE_H

#include <stdio.h>

#include "model/system.h"

/* Each writes a comma and a cell. A task's name is "=" and its id. */
void type_ids(FILE *file, const struct id_list *list);
void type_time(FILE *file, ticks count, struct decimal tick);
/* With titles and units that we do not write, and a tick for each ms. The caller frees it. */
char *type_all_rules(const struct system *system);

#endif
