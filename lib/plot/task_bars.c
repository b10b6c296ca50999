#include "plot/task_bars.h"

#include <stdlib.h>
#include <string.h>

/* Two causes of one bound may look alike, so they count as a repeat only after another task. */
static bool notice_next_table(struct task_bars *bars, const struct entry *entry)
{
    const char *const *text = entry->text;
    const char *const key[] = {text[IN_SUBJECT], text[IN_METHOD], text[IN_TASK],
                               text[IN_CAUSE],   text[IN_SOURCE], text[IN_RESOURCE]};
    const size_t known = bars->rows_seen.names.count;
    const size_t row = keys_add(&bars->rows_seen, key, COUNT_OF(key));
    if (row >= known || (entry->kind == TABLE_CAUSES &&
                         strcmp(bars->items[bars->last_bar].name, text[IN_TASK]) == 0))
        return row != NOT_FOUND;
    bars->tables_ended++;
    keys_free(&bars->rows_seen);
    bars->rows_seen = (struct keys){.capacity = 0};
    return keys_add(&bars->rows_seen, key, COUNT_OF(key)) != NOT_FOUND;
}

struct task_bar *task_bars_at(struct task_bars *bars, const struct entry *entry)
{
    const char *const *text = entry->text;
    if (!notice_next_table(bars, entry))
        return NULL;
    const struct number_text table = integer_text((int64_t)bars->tables_ended);
    const char *const key[] = {table.text, text[IN_SUBJECT], text[IN_METHOD], text[IN_TASK]};
    const size_t known_panels = bars->panel_keys.names.count;
    const size_t panel = keys_add(&bars->panel_keys, key, COUNT_OF(key) - 1);
    const size_t index = keys_add(&bars->task_keys, key, COUNT_OF(key));
    if (panel == NOT_FOUND || index == NOT_FOUND ||
        !RESERVE(bars->items, bars->capacity, index + 1))
        return NULL;
    struct arena *arena = &bars->arena;
    if (panel == known_panels && panel < MOST_BAR_PANELS)
        bars->panels[panel] = (struct bar_panel_name){opam_arena_text(arena, text[IN_SUBJECT]),
                                                      opam_arena_text(arena, text[IN_METHOD]),
                                                      bars->tables_ended + 1};
    if (index == bars->count)
        bars->items[bars->count++] =
            (struct task_bar){panel, opam_arena_text(arena, text[IN_TASK])};
    bars->last_bar = index;
    return arena->failed ? NULL : &bars->items[index];
}

void task_bars_free(void *state)
{
    struct task_bars *bars = state;
    keys_free(&bars->panel_keys);
    keys_free(&bars->task_keys);
    keys_free(&bars->rows_seen);
    free(bars->items);
    opam_arena_free(&bars->arena);
}

static const char *name_panel(struct canvas *canvas, const struct task_bars *bars, size_t id)
{
    const struct bar_panel_name *name = &bars->panels[id];
    const char *method = strcmp(name->method, name->subject) == 0 ? "" : name->method;
    const char *text = canvas_format(canvas, "%.200s%s%.200s", name->subject,
                                     name->subject[0] && method[0] ? ", " : "", method);
    return bars->tables_ended == 0
               ? text
               : canvas_format(canvas, "%s%stable %zu", text, text[0] ? ", " : "", name->table);
}

/* Fills the panel, and returns how many tasks there were to choose from. */
static size_t choose_bars(struct bar_panel *panel, const struct task_bars *bars, size_t id,
                          const struct bar_style *style, struct choice *choices)
{
    size_t count = 0;
    for (size_t i = 0; i < bars->count; i++)
        if (bars->items[i].panel == id)
            choices[count++] = (struct choice){i, .margin = fmax(style->room(&bars->items[i]), 0)};
    panel->count = choose_rows(choices, count, MOST_ROWS, false);
    for (size_t i = 0; i < panel->count; i++)
        panel->bars[i] = &bars->items[choices[i].id];
    return count;
}

static struct range subject_extent(const struct task_bars *bars, size_t id,
                                   const struct bar_style *style, struct choice *choices)
{
    struct range extent = {0, 0};
    for (size_t other = 0; other < min_size(bars->panel_keys.names.count, MOST_BAR_PANELS);
         other++) {
        struct bar_panel panel = {.count = 0};
        if (strcmp(bars->panels[other].subject, bars->panels[id].subject) == 0)
            choose_bars(&panel, bars, other, style, choices);
        for (size_t i = 0; i < panel.count; i++)
            range_include(&extent, style->extent(&panel, panel.bars[i]));
    }
    return extent;
}

static void draw_rows(struct area *area, struct bar_panel *panel, const struct bar_style *style)
{
    struct canvas *canvas = area->canvas;
    const char *names[MOST_ROWS];
    const char *figures[MOST_ROWS] = {NULL};
    const double most_width = (area->right - area->left) * 0.4;
    const char *title = canvas_shorten(canvas, panel->figure_title, most_width);
    double width = 0;
    for (size_t i = 0; i < panel->count; i++) {
        names[i] = panel->bars[i]->name;
        figures[i] = canvas_shorten(canvas, style->figure(canvas, panel->bars[i]), most_width);
        width = fmax(width, canvas_text_width(canvas, figures[i]));
    }
    canvas_write(canvas, text_pen(SHAPE_TEXT_RIGHT, DARK_GREY), area->right, area->y + LINE / 2,
                 title);
    area->y += LINE;
    panel->row_height = by_medium(canvas, panel->count > 20 ? 20 : 26, LINE);
    struct frame frame = area_rows(area, names, panel->count, panel->row_height);
    shade_rows(canvas, frame, panel->count);
    frame.right -= width + 2 * CHARACTER;
    panel->axis.from = frame.left;
    panel->axis.to = frame.right;
    axis_draw_below(canvas, &panel->axis, frame);
    for (size_t i = 0; i < panel->count; i++) {
        const double y = frame.top + ((double)i + 0.5) * panel->row_height;
        style->draw_bar(canvas, panel, panel->bars[i], y);
        area_figure(area, y, figures[i], !(style->room(panel->bars[i]) >= 1));
    }
    area->y = frame.bottom + axis_room_below(canvas);
    style->end(area, panel, frame);
}

bool task_bars_draw(const struct task_bars *bars, const struct bar_style *style,
                    const struct chart_options *options, struct canvas *canvas, struct error *error)
{
    struct choice *choices = ARENA_NEW(&canvas->arena, struct choice, bars->count);
    if (!choices)
        return FAIL_MEMORY(error);
    const size_t panels = bars->panel_keys.names.count;
    struct area area = area_open(canvas);
    draw_title(&area, options, panels == 1 ? bars->panels[0].subject : "", style->title);
    if (panels > MOST_BAR_PANELS)
        area_note(&area,
                  canvas_format(canvas, "The first %d of %zu subjects.", MOST_BAR_PANELS, panels));
    for (size_t id = 0; id < min_size(panels, MOST_BAR_PANELS); id++, area = area_open(canvas)) {
        struct bar_panel panel = {.extent = subject_extent(bars, id, style, choices)};
        const size_t tasks = choose_bars(&panel, bars, id, style, choices);
        if (panels > 1)
            area_subtitle(&area, name_panel(canvas, bars, id));
        if (panel.count < tasks)
            area_note(&area, canvas_format(canvas, "The %zu of %zu tasks with the least room.",
                                           panel.count, tasks));
        style->begin(&area, &panel);
        draw_rows(&area, &panel, style);
        area_close(&area);
    }
    return true;
}
