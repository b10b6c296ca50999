/* Values gathered by panel, row and series, for the charts that draw their spread. */
#ifndef OPAM_PLOT_SAMPLES_H
#define OPAM_PLOT_SAMPLES_H

#include "base/names.h"
#include "plot/axis.h"

/* Numbers distinct lists of texts in order of first appearance. Starts zeroed. */
struct keys {
    struct names names;
    char *joined;
    size_t capacity;
};

/* As opam_names_add(). */
size_t keys_add(struct keys *keys, const char *const *parts, size_t count);
void keys_free(struct keys *keys);

struct plot_sample {
    size_t panel, row, series; /* numbers of names */
    struct range range;        /* may be wider than the values */
    double *values;
    size_t count, capacity;
    double misses;
    size_t blanks;      /* rows that had no value */
    size_t assignments; /* that the values come from */
};

/* Starts zeroed. */
struct samples {
    struct names panels, rows, series;
    struct keys keys;
    struct plot_sample *items;
    size_t count, capacity;
};

/* Finds or makes the sample, which stays in place until the next call; null without memory. */
struct plot_sample *samples_at(struct samples *samples, const char *panel, const char *row,
                               const char *series);
/* Null if there is none. */
const struct plot_sample *samples_find(struct samples *samples, size_t panel, size_t row,
                                       size_t series);
/* Readies the samples for sample_quantile(). */
void samples_sort(struct samples *samples);
void samples_free(void *state);

/* These are false when memory runs out. A NaN counts as a blank. */
bool sample_add(struct plot_sample *sample, double value);
bool sample_merge(struct plot_sample *sample, const struct plot_sample *other);
/* Interpolates between the sorted values, as R and NumPy do by default. There must be one. */
double sample_quantile(const struct plot_sample *sample, double share);
/* In box.c. Draws a sorted sample: its median with the pen, and the rest in its colour. */
void box_draw(struct canvas *canvas, const struct axis *axis, const struct plot_sample *sample,
              struct pen median, double y);

#endif
