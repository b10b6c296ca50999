#include "formats/document/grid.h"

#include <string.h>

/* A new column needs a place here only for its unit, or to outlast the users' own columns. */
static const struct styled_titles {
    struct column_style style;
    const char *titles;
} styles[] = {
    {{IMPORTANCE_ANSWER},
     "task priority threshold misses schedulable miss_probability cause source limited_by load "
     "max_scale state fc hard_misses picked verdict hv gd_plus igd_plus spread a b better "
     "mean mean_rank"},
    {{IMPORTANCE_ANSWER, "ms"},
     "wcet final_region min_margin margin response_bound end_to_end_bound time max_wcet start end"},
    {{IMPORTANCE_ANSWER, .close_values = true}, "fs"},
    {{IMPORTANCE_ANSWER, .lines_below = 20}, "note doubts"},
    {{IMPORTANCE_ANSWER, .lines_below = 3}, "order priorities"},
    {{IMPORTANCE_ANSWER, "ms", .lines_below = 1}, "arrivals delays executions wait_times"},

    {{IMPORTANCE_KEY}, "subject method run solution sequence job indicator column"},

    {{IMPORTANCE_HIGH},
     "rate_hz core isr resources resource soft_misses p_holm a12 mean_a mean_b "
     "low high wins losses critical_difference thread"},
    {{IMPORTANCE_HIGH, "ms"}, "deadline period min_interarrival arrival finish max_response"},

    {{IMPORTANCE_MEDIUM},
     "type deadline_type triggers preemptive above prefer burst jobs tasks violations "
     "points effect p n median subjects fixed waits queue"},
    {{IMPORTANCE_MEDIUM, "ms"},
     "blocking jitter end_to_end offset lock_time release median_margin chain_time"},

    {{IMPORTANCE_LOW}, "n_a n_b u rank q1 q3 v"},
    {{IMPORTANCE_LOW, "ms"},
     "mean_margin max_margin max_interarrival bcet horizon tick kernel_tick scale switch_cost "
     "fault_cost"},
    {{IMPORTANCE_LOW, "1/s"}, "fault_rate"},
};

static bool has_word(const char *words, const char *word)
{
    while (*words) {
        const size_t size = strcspn(words, " ");
        if (size == strlen(word) && memcmp(words, word, size) == 0)
            return true;
        words += size + (words[size] == ' ');
    }
    return false;
}

struct column_style column_style_of(const char *title)
{
    for (size_t i = 0; i < COUNT_OF(styles); i++)
        if (has_word(styles[i].titles, title))
            return styles[i].style;
    const bool is_label = strncmp(title, "label_", strlen("label_")) == 0;
    return (struct column_style){is_label ? IMPORTANCE_KEY : IMPORTANCE_UNKNOWN};
}
