/* Effect sizes: a panel for each indicator, and a mark at each A12, between the names of the sides.
 * One subject gets a row for each pair of methods. Several get a section for each pair, with a row
 * for each subject; and too many for that get a box for each pair. */
#include <stdlib.h>
#include <string.h>

#include "plot/chart.h"
#include "plot/samples.h"
#include "stats/mann_whitney.h"
#include "table/results/criteria.h"

enum direction { DIRECTION_UNKNOWN, HIGHER_IS_BETTER, LOWER_IS_BETTER };

struct effect {
    size_t subject, indicator, pair;
    double a12;
    bool insignificant;
};

struct method_pair {
    const char *a, *b, *title;
};

struct effects {
    struct names subjects, indicators;
    enum direction directions[MAX_CRITERIA];
    struct keys pair_keys;
    struct method_pair pairs[MOST_ROWS];
    struct effect *items;
    size_t count, capacity;
    struct arena arena;
};

/* Rows of subjects for one pair, or rows of pairs. */
struct effect_section {
    const struct effects *effects;
    size_t pair; /* or NOT_FOUND */
    size_t row_count;
};

static const struct pen effect_pen = {SHAPE_CIRCLE, DEPTH_TOP, BLUE, 9, 'o'};
static const struct pen insignificant_pen = {SHAPE_CIRCLE, DEPTH_TOP, BLUE, 9, '?', .hollow = true};

/* A winner shows the direction that the comparison used. Until there is one, the name must tell. */
static enum direction direction_of(const struct entry *entry, enum direction so_far)
{
    const char *better = entry->text[IN_BETTER];
    const char *name = entry->text[IN_INDICATOR];
    const double a12 = entry->number[IN_A12];
    if (better[0] && a12 != 0.5)
        return (strcmp(better, entry->text[IN_A]) == 0) == (a12 > 0.5) ? HIGHER_IS_BETTER
                                                                       : LOWER_IS_BETTER;
    if (so_far != DIRECTION_UNKNOWN)
        return so_far;
    const size_t indicator = opam_find_indicator(name);
    if (indicator != NOT_FOUND)
        return opam_indicator_criteria[indicator].maximised ? HIGHER_IS_BETTER : LOWER_IS_BETTER;
    return strcmp(name, "seconds") == 0 || strcmp(name, "peak_kb") == 0 ? LOWER_IS_BETTER
                                                                        : DIRECTION_UNKNOWN;
}

/* The file's name, in `method`, keeps the same pair of several files apart. */
static size_t add_pair(struct effects *effects, const char *const *text)
{
    const size_t known = effects->pair_keys.names.count;
    const size_t pair =
        keys_add(&effects->pair_keys, (const char *[]){text[IN_METHOD], text[IN_A], text[IN_B]}, 3);
    if (pair == known && pair < MOST_ROWS) {
        const struct phrase title =
            opam_phrase("%.100s%s%.100s vs %.100s", text[IN_METHOD], text[IN_METHOD][0] ? ": " : "",
                        text[IN_A], text[IN_B]);
        effects->pairs[pair] = (struct method_pair){opam_arena_text(&effects->arena, text[IN_A]),
                                                    opam_arena_text(&effects->arena, text[IN_B]),
                                                    opam_arena_text(&effects->arena, title.text)};
    }
    return effects->arena.failed ? NOT_FOUND : pair;
}

static bool add_effect(void *state, const struct entry *entry)
{
    struct effects *effects = state;
    const char *const *text = entry->text;
    if (isnan(entry->number[IN_A12]))
        return true;
    const struct effect effect = {opam_names_add(&effects->subjects, text[IN_SUBJECT]),
                                  opam_names_add(&effects->indicators, text[IN_INDICATOR]),
                                  add_pair(effects, text), entry->number[IN_A12],
                                  text[IN_P_HOLM][0] && !text[IN_BETTER][0]};
    if (effect.subject == NOT_FOUND || effect.indicator == NOT_FOUND || effect.pair == NOT_FOUND ||
        !RESERVE(effects->items, effects->capacity, effects->count + 1))
        return false;
    effects->items[effects->count++] = effect;
    if (effect.indicator < MAX_CRITERIA)
        effects->directions[effect.indicator] =
            direction_of(entry, effects->directions[effect.indicator]);
    return true;
}

static bool has_boxes(const struct effects *effects)
{
    return effects->subjects.count * effects->pair_keys.names.count > MOST_ROWS;
}

/* A high A12 means that the first method has the higher values. */
static void name_sides(struct canvas *canvas, struct effect_section section, size_t indicator,
                       struct frame frame)
{
    const struct effects *effects = section.effects;
    const enum direction direction = effects->directions[indicator];
    const size_t pair = effects->pair_keys.names.count == 1 ? 0 : section.pair;
    const char *const names[] = {pair == NOT_FOUND ? "first" : effects->pairs[pair].a,
                                 pair == NOT_FOUND ? "second" : effects->pairs[pair].b};
    const char *word = direction == DIRECTION_UNKNOWN ? " higher" : " better";
    const double room =
        (frame.right - frame.left - CHARACTER) / 2 - canvas_text_width(canvas, word);
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const bool left = (i == 0) == (direction == LOWER_IS_BETTER);
        canvas_write(canvas, text_pen(left ? SHAPE_TEXT_LEFT : SHAPE_TEXT_RIGHT, DARK_GREY),
                     left ? frame.left : frame.right, frame.top - LINE / 2,
                     canvas_format(canvas, "%s%s", canvas_shorten(canvas, names[i], room), word));
    }
}

static void draw_panel(struct canvas *canvas, struct effect_section section, size_t indicator,
                       struct frame frame)
{
    const struct effects *effects = section.effects;
    const char *title = canvas_format(canvas, "A12 of %.100s", effects->indicators.text[indicator]);
    struct axis axis = {{0, 1},
                        .from = frame.left,
                        .to = frame.right,
                        .title = canvas_shorten(canvas, title, frame.right - frame.left)};
    axis_pad(&axis);
    shade_rows(canvas, frame, section.row_count);
    axis_draw_below(canvas, &axis, frame);
    name_sides(canvas, section, indicator, frame);
    const double even = axis_position(&axis, 0.5);
    canvas_draw(canvas, (struct pen){SHAPE_LINE, DEPTH_BELOW, DARK_GREY, 1, ':'},
                (struct frame){even, frame.top, even, frame.bottom});

    const double height = (frame.bottom - frame.top) / (double)section.row_count;
    struct plot_sample boxes[MOST_ROWS] = {{0}};
    for (const struct effect *effect = effects->items; effect < effects->items + effects->count;
         effect++) {
        if (effect->indicator != indicator ||
            (section.pair != NOT_FOUND && effect->pair != section.pair))
            continue;
        const size_t row = section.pair == NOT_FOUND ? effect->pair : effect->subject;
        if (has_boxes(effects))
            canvas->arena.failed |= !sample_add(&boxes[row], effect->a12);
        else
            canvas_mark(canvas, effect->insignificant ? insignificant_pen : effect_pen,
                        axis_position(&axis, effect->a12),
                        frame.top + ((double)row + 0.5) * height);
    }
    for (size_t row = 0; row < section.row_count; row++) {
        opam_sort_values(boxes[row].values, boxes[row].count);
        if (boxes[row].count > 0)
            box_draw(canvas, &axis, &boxes[row], effect_pen,
                     frame.top + ((double)row + 0.5) * height);
        free(boxes[row].values);
    }
}

static void draw_section(struct area area, struct effect_section section, const char *const *rows)
{
    struct canvas *canvas = area.canvas;
    const size_t count = section.effects->indicators.count;
    for (size_t indicator = 0; indicator < count; area = area_open(canvas)) {
        area.y += LINE;
        struct frame frame = area_rows(&area, rows, section.row_count, by_medium(canvas, 20, LINE));
        area.left = frame.left;
        const size_t columns = area_columns(&area, by_medium(canvas, 230, 29 * CHARACTER), count);
        for (size_t i = 0; i < columns && indicator < count; i++) {
            const struct area column = area_panel(&area, i, columns);
            frame.left = column.left;
            frame.right = column.right;
            draw_panel(canvas, section, indicator++, frame);
        }
        area.y = frame.bottom + axis_room_below(canvas);
        area_close(&area);
    }
}

static void draw_heading(struct area *area, const struct effects *effects,
                         const struct chart_options *options)
{
    const size_t subjects = effects->subjects.count;
    draw_title(area, options, subjects == 1 ? effects->subjects.text[0] : "", "effect sizes");
    draw_explanation(area, options,
                     "A12 is the chance that a run of the first method has the higher value.");
    bool insignificant = false;
    for (size_t i = 0; i < effects->count; i++)
        insignificant |= effects->items[i].insignificant;
    struct legend legend = {area};
    if (has_boxes(effects)) {
        area_note(area,
                  canvas_format(area->canvas, "Median and quartiles of %zu subjects.", subjects));
    } else if (insignificant) {
        legend_add(&legend, effect_pen, "significant");
        legend_add(&legend, insignificant_pen, "not significant");
    }
    legend_end(&legend);
    area->y += by_medium(area->canvas, 6, 0);
}

static bool draw_effects(void *state, const struct chart_options *options, struct canvas *canvas,
                         struct error *error)
{
    const struct effects *effects = state;
    const size_t pairs = effects->pair_keys.names.count;
    if (effects->count == 0)
        return FAIL(error, "the column a12 is empty");
    if (effects->indicators.count > MAX_CRITERIA)
        return FAIL(error, "%zu indicators are past the limit of %d in a picture",
                    effects->indicators.count, MAX_CRITERIA);
    if (pairs > MOST_ROWS)
        return FAIL(
            error,
            "%zu pairs of methods are past the limit of %d in a picture; choose with --method",
            pairs, MOST_ROWS);
    struct area area = area_open(canvas);
    draw_heading(&area, effects, options);
    const char *titles[MOST_ROWS];
    for (size_t pair = 0; pair < pairs; pair++)
        titles[pair] = effects->pairs[pair].title;
    if (effects->subjects.count == 1 || has_boxes(effects)) {
        draw_section(area, (struct effect_section){effects, NOT_FOUND, pairs}, titles);
        return true;
    }
    for (size_t pair = 0; pair < pairs; pair++, area = area_open(canvas)) {
        area_subtitle(&area, titles[pair]);
        draw_section(area, (struct effect_section){effects, pair, effects->subjects.count},
                     effects->subjects.text);
    }
    return true;
}

static void free_effects(void *state)
{
    struct effects *effects = state;
    opam_names_free(&effects->subjects);
    opam_names_free(&effects->indicators);
    keys_free(&effects->pair_keys);
    free(effects->items);
    opam_arena_free(&effects->arena);
}

const struct chart effect_chart = {sizeof(struct effects), add_effect, draw_effects, free_effects};
