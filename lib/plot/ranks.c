/* Critical-difference diagrams (Demšar, 2006): the methods' mean ranks along an axis, and a bar
 * under each group in which none differ by the critical difference. */
#include "plot/chart.h"

enum { MOST_DIAGRAMS = 16 };

struct ranked_method {
    const char *name;
    double rank;
};

struct diagram {
    double p, critical_difference, subjects;
    size_t count;
    struct ranked_method methods[MOST_ROWS]; /* the best first */
};

struct diagrams {
    struct names titles;
    struct diagram items[MOST_DIAGRAMS];
    bool is_crowded;
    struct arena arena;
};

static const struct pen rule_pen = {SHAPE_LINE, DEPTH_BELOW, DARK_GREY, 1, '-'};
static const struct pen drop_pen = {SHAPE_LINE, DEPTH_DATA, DARK_GREY, 1, '|'};
static const struct pen group_pen = {SHAPE_LINE, DEPTH_ABOVE, INK, 3.5, '='};

static bool add_rank(void *state, const struct entry *entry)
{
    struct diagrams *diagrams = state;
    struct phrase title = opam_phrase("%.200s", entry->text[IN_INDICATOR]);
    for (size_t i = 0; i < entry->label_count; i++)
        append_label(&title, entry->labels[i]);
    const size_t id = opam_names_add(&diagrams->titles, title.text);
    if (id >= MOST_DIAGRAMS)
        return id != NOT_FOUND;
    struct diagram *diagram = &diagrams->items[id];
    diagrams->is_crowded |= diagram->count == MOST_ROWS;
    if (diagrams->is_crowded)
        return true;
    diagram->p = entry->number[IN_P];
    diagram->critical_difference = entry->number[IN_CRITICAL_DIFFERENCE];
    diagram->subjects = entry->number[IN_SUBJECTS];
    const struct ranked_method method = {opam_arena_text(&diagrams->arena, entry->text[IN_METHOD]),
                                         entry->number[IN_MEAN_RANK]};
    size_t place = diagram->count++;
    for (; place > 0 && diagram->methods[place - 1].rank > method.rank; place--)
        diagram->methods[place] = diagram->methods[place - 1];
    diagram->methods[place] = method;
    return method.name != NULL;
}

/* Returns where the axis lies. */
static double draw_scale(struct canvas *canvas, const struct axis *axis,
                         const struct diagram *diagram, double top)
{
    const double y = top + by_medium(canvas, 46, 3.5 * LINE);
    const double bar = top + by_medium(canvas, 18, 1.5 * LINE);
    const double end = axis_position(axis, 1 + diagram->critical_difference);
    if (!isnan(diagram->critical_difference)) {
        canvas_write(canvas, text_pen(SHAPE_TEXT_LEFT, INK), axis->from, top + LINE / 2,
                     opam_phrase("CD = %.3g", diagram->critical_difference).text);
        canvas_draw(canvas, group_pen, (struct frame){axis->from, bar, end, bar});
    }
    canvas_draw(canvas, rule_pen, (struct frame){axis->from, y, axis->to, y});
    const double room = (axis->to - axis->from) / (axis->range.high - 1);
    const size_t step = (size_t)ceil(3 * CHARACTER / room);
    for (size_t rank = 1; rank <= diagram->count; rank += step) {
        const double x = axis_position(axis, (double)rank);
        canvas_draw(canvas, (struct pen){SHAPE_LINE, DEPTH_DATA, DARK_GREY, 1, '+'},
                    (struct frame){x, y - by_medium(canvas, 4, 0), x, y});
        canvas_write(canvas, text_pen(SHAPE_TEXT_CENTRE, INK), x, y - by_medium(canvas, 13, LINE),
                     integer_text((int64_t)rank).text);
    }
    return y;
}

/* Returns where the last of the bars lies. A group within another gets none. */
static double draw_groups(struct canvas *canvas, const struct axis *axis,
                          const struct diagram *diagram, double y)
{
    const struct ranked_method *methods = diagram->methods;
    const double overhang = by_medium(canvas, 4, 0);
    for (size_t first = 0, last = 0; first < diagram->count; first++) {
        const size_t before = last = max_size(first, last);
        while (last + 1 < diagram->count &&
               methods[last + 1].rank - methods[first].rank < diagram->critical_difference)
            last++;
        if (last == before)
            continue;
        y += by_medium(canvas, 8, LINE);
        canvas_draw(canvas, group_pen,
                    (struct frame){axis_position(axis, methods[first].rank) - overhang, y,
                                   axis_position(axis, methods[last].rank) + overhang, y});
    }
    return y;
}

static const char *name_with_rank(struct canvas *canvas, const struct ranked_method *method,
                                  double room)
{
    const char *rank = canvas_format(canvas, " %.2f", method->rank);
    return canvas_format(
        canvas, "%s%s",
        canvas_shorten(canvas, method->name, room - canvas_text_width(canvas, rank)), rank);
}

/* The better half is named on the left, and the worse on the right, so that no lines cross. */
static void draw_diagram(struct area *area, const struct diagram *diagram)
{
    struct canvas *canvas = area->canvas;
    const double most_room = floor((area->right - area->left) * 0.33 / CHARACTER) * CHARACTER;
    const size_t on_left = (diagram->count + 1) / 2;
    double rooms[2] = {0, 0};
    for (size_t i = 0; i < diagram->count; i++)
        rooms[i >= on_left] = fmax(
            rooms[i >= on_left],
            canvas_text_width(canvas, name_with_rank(canvas, &diagram->methods[i], most_room)));
    const double gap = 2.5 * CHARACTER;
    const struct axis axis = {{1, fmax(2, (double)diagram->count)},
                              .from = area->left + rooms[0] + gap,
                              .to = area->right - rooms[1] - gap};
    const double top = draw_scale(canvas, &axis, diagram, area->y);
    const double below = draw_groups(canvas, &axis, diagram, top);
    const double pitch = by_medium(canvas, 18, LINE);
    for (size_t i = 0; i < diagram->count; i++) {
        const bool left = i < on_left;
        const double x = axis_position(&axis, diagram->methods[i].rank);
        const double y = below + pitch * (double)(left ? i + 1 : diagram->count - i);
        const double end = left ? axis.from - 1.5 * CHARACTER : axis.to + 1.5 * CHARACTER;
        canvas_draw(canvas, drop_pen, (struct frame){x, top + by_medium(canvas, 0, LINE), x, y});
        canvas_draw(canvas, rule_pen, (struct frame){x, y, end, y});
        canvas_write(canvas, text_pen(left ? SHAPE_TEXT_RIGHT : SHAPE_TEXT_LEFT, INK),
                     left ? axis.from - gap : axis.to + gap, y,
                     name_with_rank(canvas, &diagram->methods[i], most_room));
    }
    area->y = below + pitch * (double)on_left + LINE / 2;
}

static bool draw_diagrams(void *state, const struct chart_options *options, struct canvas *canvas,
                          struct error *error)
{
    const struct diagrams *diagrams = state;
    if (diagrams->is_crowded)
        return FAIL(error, "a diagram has room for at most %d methods", MOST_ROWS);
    struct area area = area_open(canvas);
    draw_title(&area, options, "", "mean ranks");
    draw_explanation(
        &area, options,
        "1 is best. A bar joins methods that differ by less than the critical difference (CD).");
    const size_t count = min_size(diagrams->titles.count, MOST_DIAGRAMS);
    if (count < diagrams->titles.count)
        area_note(
            &area,
            opam_phrase("The first %zu of %zu diagrams.", count, diagrams->titles.count).text);
    const size_t columns = area_columns(&area, by_medium(canvas, 400, 70 * CHARACTER), count);
    for (size_t id = 0; id < count; id++) {
        const struct diagram *diagram = &diagrams->items[id];
        struct area column = area_panel(&area, id, columns);
        area_subtitle(&column, diagrams->titles.text[id]);
        if (!isnan(diagram->p + diagram->subjects))
            area_note(&column, opam_phrase("%.0f subjects; Friedman's p = %.2g", diagram->subjects,
                                           diagram->p)
                                   .text);
        column.y += by_medium(canvas, 4, 0);
        draw_diagram(&column, diagram);
        area_close(&column);
    }
    return true;
}

static void free_diagrams(void *state)
{
    struct diagrams *diagrams = state;
    opam_names_free(&diagrams->titles);
    opam_arena_free(&diagrams->arena);
}

const struct chart rank_chart = {sizeof(struct diagrams), add_rank, draw_diagrams, free_diagrams};
