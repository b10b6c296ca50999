/* MAST's text: objects such as `Operation (Name => a, Composite_Operation_List => (b, c));`. */
#include "base/text.h"
#include "formats/mast/mast_model.h"

enum { MAX_MAST_ATTRIBUTES = 100, MAX_MAST_WORD = 1000 };

struct mast_parser {
    struct import *import;
    const char *next;
    size_t line;
};

#define MAST_FAIL(parser, ...) IMPORT_FAIL((parser)->import, (parser)->line, __VA_ARGS__)

static bool starts_comment(const char *text)
{
    return text[0] == '-' && text[1] == '-';
}

static void skip_blanks(struct mast_parser *parser)
{
    for (const char *c = parser->next; *c; parser->next = c) {
        if (starts_comment(c))
            c += strcspn(c, "\r\n");
        else if (strchr(" \t\r\n\f\x1a", *c))
            parser->line += ends_line(c++);
        else
            return;
    }
}

static bool accept_mark(struct mast_parser *parser, const char *mark)
{
    skip_blanks(parser);
    const bool found = strncmp(parser->next, mark, strlen(mark)) == 0;
    parser->next += found ? strlen(mark) : 0;
    return found;
}

static bool refuse_next(struct mast_parser *parser, const char *expected)
{
    if (!*parser->next)
        return MAST_FAIL(parser, "the file ends where %s should follow", expected);
    return MAST_FAIL(parser, "expected %s, not \"%.*s\"", expected,
                     (int)min_size(strcspn(parser->next, "\r\n"), 30), parser->next);
}

static bool read_mast_word(struct mast_parser *parser, const char **word)
{
    skip_blanks(parser);
    const bool quoted = *parser->next == '"';
    const char *start = parser->next + quoted;
    size_t size = quoted ? strcspn(start, "\"\r\n") : 0;
    while (!quoted && !strchr(" \t\r\n\f(),;=\"", start[size]) && !starts_comment(start + size))
        size++;
    if (size == 0 || (quoted && start[size] != '"'))
        return refuse_next(parser, "a name or a number");
    if (size > MAX_MAST_WORD)
        return MAST_FAIL(parser, "past the limit of %d bytes a name or number", MAX_MAST_WORD);
    char *text = ARENA_NEW(&parser->import->arena, char, size + 1);
    if (!text)
        return import_lacks_memory(parser->import);
    for (size_t i = 0; i < size; i++)
        text[i] = lower_case(start[i]);
    parser->next = start + size + quoted;
    *word = text;
    return true;
}

static struct node *add_mast_node(struct mast_parser *parser, struct node *parent)
{
    skip_blanks(parser);
    const bool fits = ++parser->import->nodes < MAX_TREE_NODES ||
                      MAST_FAIL(parser, "past the limit of %d values a model", MAX_TREE_NODES);
    return fits ? node_add(&parser->import->arena, parent, "", parser->line) : NULL;
}

/* An item is a word or a list, perhaps after "name =>". Sets `opens` at the start of a list. */
static bool read_item(struct mast_parser *parser, struct node *item, bool *opens)
{
    *opens = accept_mark(parser, "(");
    if (*opens)
        return true;
    if (!read_mast_word(parser, &item->text))
        return false;
    if (!accept_mark(parser, "=>"))
        return true;
    size_t place = 0;
    for (const struct node *other = item->parent->first; other != item; other = other->next)
        if (++place == MAX_MAST_ATTRIBUTES || strcmp(other->name, item->text) == 0)
            return MAST_FAIL(parser, "%.60s is given twice, or after %d other attributes",
                             item->text, MAX_MAST_ATTRIBUTES);
    item->name = item->text;
    item->text = NULL;
    *opens = accept_mark(parser, "(");
    return *opens || read_mast_word(parser, &item->text);
}

/* From after the object's opening bracket to after its closing one. */
static bool read_attributes(struct mast_parser *parser, struct node *object)
{
    size_t depth = 1;
    for (struct node *list = object; depth > 0;) {
        if (accept_mark(parser, ")")) {
            list = list->parent;
            depth--;
            continue;
        }
        if (list->first && !accept_mark(parser, ","))
            return refuse_next(parser, "a comma or a closing bracket");
        bool opens = false;
        struct node *item = add_mast_node(parser, list);
        if (!item || !read_item(parser, item, &opens))
            return false;
        list = opens ? item : list;
        depth += opens;
        if (depth > MAX_TREE_DEPTH)
            return MAST_FAIL(parser, "past the limit of %d levels of nesting", MAX_TREE_DEPTH);
    }
    return true;
}

static bool read_objects(struct mast_parser *parser, struct node *root)
{
    const struct source *source = parser->import->sources;
    accept_mark(parser, "\xef\xbb\xbf");
    for (skip_blanks(parser); *parser->next; skip_blanks(parser)) {
        struct node *object = add_mast_node(parser, root);
        if (!object || !read_mast_word(parser, &object->name))
            return false;
        if (!accept_mark(parser, "("))
            return refuse_next(parser, "an opening bracket");
        if (!read_attributes(parser, object))
            return false;
        accept_mark(parser, ";");
    }
    return parser->next == source->bytes + source->size ||
           MAST_FAIL(parser, "a zero byte, so this is not text");
}

const struct node *mast_parse(struct import *import)
{
    struct mast_parser parser = {import, import->sources->bytes, 1};
    struct node *root = tree_new(import, import->sources->name);
    return root && read_objects(&parser, root) ? root : NULL;
}
