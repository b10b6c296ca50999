/* What one title in a header row stands for. */
#include "table/csv/header.h"

#include <string.h>

#include "base/text.h"
#include "table/csv/record.h"

enum { KEY_SIZE = 64, LONGEST_TITLE = 1024 };

/* A title, or a part of one, reduced to its lower-case letters and digits. */
struct key {
    char text[KEY_SIZE];
};

/* "Task Period (ms)" has the stem "taskperiod" and the tail "ms". */
struct title {
    struct key whole, stem, tail;
    bool bracketed;
    bool is_one_word;        /* so its last letters are a unit only after one of our names */
    const struct unit *unit; /* that the tail names, or null */
};

static bool is_letter(char c)
{
    return is_digit(c) || (lower_case(c) >= 'a' && lower_case(c) <= 'z') ||
           (unsigned char)c >= 0x80;
}

static struct key key_of(const char *text, size_t size)
{
    struct key key = {{0}};
    size_t length = 0;
    for (size_t i = 0; i < size && length + 1 < KEY_SIZE; i++) {
        if (text[i] == '\xc2' && text[i + 1] == '\xa0') /* a no-break space */
            i++;
        else if (is_letter(text[i]))
            key.text[length++] = lower_case(text[i]);
    }
    return key;
}

bool opam_same_title(const char *a, const char *b)
{
    return strcmp(key_of(a, strlen(a)).text, key_of(b, strlen(b)).text) == 0;
}

bool opam_title_contains(const char *title, const char *part)
{
    return strstr(key_of(title, strlen(title)).text, part) != NULL;
}

/* Of words that are separated by spaces. */
static const char *next_word(const char *words)
{
    words += strcspn(words, " ");
    return words + (*words == ' ');
}

/* Where the unit of a title such as "periodUs" or "RateKHz" may start, or 0. */
static size_t joined_unit(const char *text, size_t size)
{
    if (size <= 5)
        return 0;
    if (opam_same_ignoring_case(text + size - 2, "hz"))
        return size - 2 - (strchr("kmg", lower_case(text[size - 3])) != NULL);
    return lower_case(text[size - 1]) == 's' ? size - 2 : 0;
}

static struct title split_title(const char *typed)
{
    char text[LONGEST_TITLE] = {0};
    memcpy(text, typed, strnlen(typed, sizeof text - 1));
    opam_plain_typography(text);
    const size_t size = strlen(text);
    size_t cut = strcspn(text, "([");
    const bool bracketed = cut < size;
    while (!bracketed && cut > 0 && is_letter(text[cut - 1]))
        cut--;
    const bool is_joined = cut == 0 && !bracketed;
    cut = is_joined ? joined_unit(text, size) : cut;
    struct title title = {key_of(text, size), key_of(text, cut), key_of(text + cut, size - cut),
                          bracketed};
    title.is_one_word = is_joined && (cut == 0 || lower_case(text[cut]) == text[cut] ||
                                      lower_case(text[cut - 1]) != text[cut - 1]);
    if (cut > 4 && !is_letter(text[cut - 4]) && strcmp(key_of(text + cut - 3, 3).text, "in") == 0)
        title.stem = key_of(text, cut - 3);
    /* "WCET (us) max" is "WCET max (us)". */
    const size_t close = cut + strcspn(text + cut, ")]");
    const struct key inner = key_of(text + cut, close - cut);
    if (bracketed && strcmp(inner.text, title.tail.text) != 0 && opam_unit_named(inner.text)) {
        title.tail = inner;
        memset(text + cut, ' ', close - cut);
        title.stem = key_of(text, size);
    }
    /* In a title, "min" is more often the minimum. */
    if (cut > 0 && strcmp(title.tail.text, "min") != 0)
        title.unit = opam_unit_named(strstr(text + cut, "mHz") ? "mHz" : title.tail.text);
    return title;
}

/* From 1, or NOT_FOUND. */
static size_t place_among(const char *word, const struct key *key)
{
    const size_t size = strlen(key->text);
    for (size_t place = 1; word && *word; place++, word = next_word(word))
        if (strncmp(word, key->text, size) == 0 && (word[size] == ' ' || word[size] == '\0'))
            return place;
    return NOT_FOUND;
}

bool opam_title_is_among(const char *text, const char *words)
{
    const struct title title = split_title(text);
    return place_among(words, title.bracketed && !title.unit ? &title.stem : &title.whole) !=
           NOT_FOUND;
}

/* 0 for the column's own name, and from 1 for its aliases or its usual titles. */
static size_t precedence_of(const struct column_spec *spec, bool usual, const struct key *key)
{
    if (!usual && key->text[0] &&
        strcmp(key_of(spec->name, strlen(spec->name)).text, key->text) == 0)
        return 0;
    return place_among(usual ? spec->usual_titles : spec->aliases, key);
}

static struct title_match match_of(struct schema schema, size_t field, bool usual,
                                   size_t precedence, const struct unit *unit)
{
    const enum title_kind kind = usual || schema.specs[field].recent ? TITLE_USUAL
                                 : schema.specs[field].tentative     ? TITLE_TENTATIVE
                                                                     : TITLE_KNOWN;
    return (struct title_match){kind, field, NOT_CHOSEN + precedence + (usual ? ONLY_USUAL : 0),
                                unit};
}

/* After a name that takes no unit, brackets hold a remark: "Preemptive (y/n)". */
static bool takes_remark(const struct column_spec *spec, bool usual)
{
    return !holds_times(spec) && !(usual && spec->kind == COLUMN_RATE);
}

static struct title_match match_names(struct schema schema, const char *text,
                                      const struct title *title, bool usual)
{
    for (size_t field = 0; field < schema.count; field++) {
        const size_t precedence = precedence_of(&schema.specs[field], usual, &title->whole);
        if (precedence != NOT_FOUND || strcmp(schema.specs[field].name, text) == 0)
            return match_of(schema, field, usual, precedence == NOT_FOUND ? 0 : precedence,
                            schema.specs[field].kind == COLUMN_RATE ? title->unit : NULL);
    }
    for (size_t field = 0; (title->unit || title->bracketed) && field < schema.count; field++) {
        const struct column_spec *spec = &schema.specs[field];
        const size_t precedence = precedence_of(spec, usual, &title->stem);
        if (precedence != NOT_FOUND &&
            (title->unit ? takes_unit(spec, title->unit) : takes_remark(spec, usual)))
            return match_of(schema, field, usual, precedence + (title->unit ? 0 : HAS_REMARK),
                            title->unit);
    }
    return (struct title_match){TITLE_UNKNOWN, NOT_FOUND, NOT_FOUND};
}

static struct title_match match_text(struct schema schema, const char *text)
{
    const struct title title = split_title(text);
    const struct title_match match = match_names(schema, text, &title, false);
    /* "CPU %" is a load. */
    if (strchr(text, '%') && match.kind != TITLE_KNOWN)
        return (struct title_match){TITLE_UNKNOWN, NOT_FOUND, NOT_FOUND};
    return match.kind == TITLE_UNKNOWN ? match_names(schema, text, &title, true) : match;
}

bool opam_choice_names(const char *choice, const char *title)
{
    const size_t size = (size_t)(strrchr(choice, '=') - choice);
    const struct key named = key_of(choice, size);
    const struct title parts = split_title(title);
    if (!named.text[0])
        return strlen(title) == size && memcmp(choice, title, size) == 0;
    return (memchr(choice, '%', size) != NULL) == (strchr(title, '%') != NULL) &&
           (strcmp(named.text, parts.whole.text) == 0 ||
            (parts.unit && strcmp(named.text, parts.stem.text) == 0));
}

/* The name that the user chose may bring a unit, for a title that has none. */
static struct title_match match_choice(struct schema schema, const char *name, const char *title)
{
    if (!name[0] || opam_title_is_among(name, "note notes"))
        return (struct title_match){TITLE_IGNORED, NOT_FOUND, NOT_FOUND};
    const struct title_match match = match_text(schema, name);
    if (match.field == NOT_FOUND)
        return match;
    const struct title parts = split_title(title);
    const bool has_unit = !parts.is_one_word || (parts.unit && parts.unit->kind == UNIT_OF_RATE) ||
                          match_text(schema, title).unit;
    const struct unit *unit = has_unit ? parts.unit : NULL;
    return (struct title_match){TITLE_CHOSEN, match.field, 0,
                                unit && takes_unit(&schema.specs[match.field], unit) ? unit
                                                                                     : match.unit};
}

struct title_match opam_match_title(struct schema schema, const char *title)
{
    for (size_t i = schema.hints ? schema.hints->choice_count : 0; i-- > 0;)
        if (opam_choice_names(schema.hints->choices[i], title))
            return match_choice(schema, strrchr(schema.hints->choices[i], '=') + 1, title);
    bool is_label = strncmp(title, "label_", 6) == 0 && title[6] && !strstr(title, IGNORED_MARK);
    for (size_t field = 0; is_label && field < schema.count; field++)
        is_label = strcmp(schema.specs[field].name, title) != 0;
    if (is_label)
        return (struct title_match){TITLE_LABEL, NOT_FOUND, NOT_FOUND};
    return strstr(title, IGNORED_MARK) ? match_choice(schema, "", title)
                                       : match_text(schema, title);
}

static uint32_t letters_of(const char *word)
{
    uint32_t letters = 0;
    for (; *word; word++)
        letters |= 1U << (*word & 31);
    return letters;
}

static bool is_misspelling(const char *word, const char *name)
{
    const size_t length = strlen(name);
    const size_t most = length < 10 ? 1 : 2;
    const size_t own = strlen(word);
    if (length < 4 || own > length + most || own + most < length ||
        opam_edit_distance(word, name) > most)
        return false;
    /* A short name with a new letter in it is usually another word: "code" is not "core". */
    return length > 5 || (letters_of(word) & ~letters_of(name)) == 0;
}

bool opam_refuse_lookalike(const struct column_spec *spec, const char *text, struct error *error)
{
    const struct title title = split_title(text);
    if (holds_times(spec) && precedence_of(spec, false, &title.stem) != NOT_FOUND &&
        (title.bracketed || title.unit || strcmp(title.tail.text, "ps") == 0))
        return FAIL(error, "column \"%.60s\": the unit must be minutes, s, ms, us%s", text,
                    spec->rounding == NEVER_ROUNDED ? " or ns" : ", ns, cycles or ticks");
    /* The name of a rate holds its unit, so a title with any other is no misspelling of it. */
    const bool is_rate = spec->kind == COLUMN_RATE;
    if (is_rate && title.unit && title.unit != opam_unit_named("Hz"))
        return true;
    const struct unit *unit = title.unit && !is_rate ? title.unit : NULL;
    const char *typed = unit ? title.stem.text : title.whole.text;
    bool is_misspelt = is_misspelling(typed, key_of(spec->name, strlen(spec->name)).text);
    /* Short aliases lie too close to other words: "kind" to "kid", "rate" to "rater". */
    for (const char *alias = spec->aliases; alias && *alias; alias = next_word(alias))
        is_misspelt |= strcspn(alias, " ") > 6 &&
                       is_misspelling(typed, key_of(alias, strcspn(alias, " ")).text);
    return !is_misspelt || (unit && !takes_unit(spec, unit)) ||
           FAIL(error,
                "column \"%.60s\" looks like a misspelling of \"%s%s%s\"; correct it, or give it "
                "another name",
                text, spec->name, unit ? "_" : "", unit ? unit->name : "");
}
