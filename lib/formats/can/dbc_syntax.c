#include "formats/can/can.h"

#include "base/text.h"
#include "table/csv/header.h"

enum { MOST_DBC_WORDS = 64, DBC_WORD_SIZE = 256 };

/* Punctuation is dropped, and a long word is cut. */
struct dbc_statement {
    char words[MOST_DBC_WORDS + 1][DBC_WORD_SIZE];
    size_t count, line;
};

struct dbc_parser {
    struct can_database *database;
    struct import *import;
    const char *next;
    size_t line, nodes;
};

static const char *const timing_attributes[] = {
    /* Of the bus. */
    "Baudrate", "BaudrateCANFD", "ProtocolType",
    /* Of a frame's layout. */
    "CANFD_BRS", "VFrameFormat",
    /* Of when it is sent. */
    "GenMsgSendType", "GenMsgCycleTime", "GenMsgCycleTimeFast", "GenMsgDelayTime",
    "GenMsgStartDelayTime", "GenSigSendType", NULL};
static bool is_line_end(char c)
{
    return c == '\0' || c == '\n' || c == '\r';
}

/* Comments span lines, and tools disagree on how to escape a quote or a backslash in them. */
static bool ends_comment(const char *quote)
{
    const char *after = quote + 1 + strspn(quote + 1, " \t");
    if (quote[-1] != '\\')
        return *after == ';' || is_line_end(*after);
    return *after == ';' && is_line_end(after[1 + strspn(after + 1, " \t")]);
}

static void read_word(struct dbc_parser *parser, char *word, bool in_comment)
{
    const bool quoted = *parser->next == '"';
    const char *start = parser->next += quoted;
    if (!quoted)
        parser->next += max_size(strcspn(start, " \t\r\n\":;,"), 1);
    while (quoted && (in_comment ? *parser->next != '\0' : !is_line_end(*parser->next)) &&
           !(*parser->next == '"' && (!in_comment || ends_comment(parser->next))))
        parser->line += ends_line(parser->next++);
    const size_t size = min_size((size_t)(parser->next - start), DBC_WORD_SIZE - 1);
    memcpy(word, start, size);
    word[size] = '\0';
    parser->next += quoted && *parser->next == '"';
}

static bool is_keyword(const char *text)
{
    const size_t size = strspn(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ_");
    return size > 2 && text[size - 1] == '_' && strchr(" \t\r\n:", text[size]);
}

/* It ends at a semicolon, or before a line that starts with a keyword. */
static void read_statement(struct dbc_parser *parser, struct dbc_statement *statement)
{
    statement->count = 0;
    for (size_t line = parser->line; *parser->next;) {
        if (strncmp(parser->next, "//", 2) == 0) {
            parser->next += strcspn(parser->next, "\r\n");
        } else if (strchr(" \t\r\n:;,", *parser->next)) {
            parser->line += ends_line(parser->next++);
            if (parser->next[-1] == ';')
                return;
        } else if (statement->count > 0 && parser->line > line && is_keyword(parser->next)) {
            return;
        } else {
            statement->line = statement->count == 0 ? parser->line : statement->line;
            const bool in_comment = statement->count > 0 && !strcmp(statement->words[0], "CM_");
            read_word(parser, statement->words[statement->count], in_comment);
            statement->count += statement->count < MOST_DBC_WORDS;
            line = parser->line;
        }
    }
}

static struct node *add_value(struct dbc_parser *parser, struct node *parent, const char *name,
                              const char *text)
{
    struct arena *arena = &parser->import->arena;
    struct node *node = parent ? node_add(arena, parent, name, parent->line) : NULL;
    if (node)
        node->text = import_copy(parser->import, text, strlen(text));
    parser->nodes += 2;
    return node;
}

/* `owner` is a frame's identifier, "bus", "default", or "#" and a place in the list of choices. */
static bool keep_attribute(struct dbc_parser *parser, const struct dbc_statement *statement,
                           const char *name, const char *owner, const char *value)
{
    const size_t known = opam_find_choice(name, timing_attributes);
    if (known == NOT_FOUND)
        return true;
    name = timing_attributes[known];
    struct node_index *index = &parser->database->attributes;
    struct node *node =
        node_add(&parser->import->arena, parser->database->root, "", statement->line);
    if (!add_value(parser, node, name, value) || !index_add(index, name, owner, node))
        return false;
    index->nodes[index_number(index, name, owner)] = node; /* a later value replaces it */
    return true;
}

static bool keep_choices(struct dbc_parser *parser, const struct dbc_statement *statement)
{
    enum { FIRST_CHOICE = 4 }; /* BA_DEF_ BO_ "name" ENUM "first" */
    bool ok = true;
    for (size_t i = FIRST_CHOICE; ok && i < statement->count; i++)
        ok = keep_attribute(parser, statement, statement->words[2],
                            opam_phrase("#%zu", i - FIRST_CHOICE).text, statement->words[i]);
    return ok;
}

static const char *look_up(const struct can_database *database, const char *name, const char *value)
{
    const struct node *choice =
        index_find(&database->attributes, name, opam_phrase("#%.20s", value).text);
    return choice ? node_text(choice, name) : value;
}

/* Only a signal that can cause a frame is kept, under its frame's identifier. */
static bool keep_signal(struct dbc_parser *parser, const struct dbc_statement *statement)
{
    const char *name = statement->words[1];
    const char *type = look_up(parser->database, name, statement->words[5]);
    return !(opam_title_contains(type, "onwrite") || opam_title_contains(type, "onchange")) ||
           keep_attribute(parser, statement, name, statement->words[3], type);
}

static bool keep_frame(struct dbc_parser *parser, const struct dbc_statement *statement)
{
    struct node *frame =
        node_add(&parser->import->arena, parser->database->root, "frame", statement->line);
    return add_value(parser, frame, "id", statement->words[1]) &&
           add_value(parser, frame, "name", statement->count > 2 ? statement->words[2] : "") &&
           add_value(parser, frame, "bytes", statement->count > 3 ? statement->words[3] : "");
}

static bool has_word(const struct dbc_statement *statement, size_t place, const char *word)
{
    return place < statement->count && strcmp(statement->words[place], word) == 0;
}

/* False when memory runs out. A keyword on its own is an entry of the file's list of keywords. */
static bool keep_statement(struct dbc_parser *parser, const struct dbc_statement *statement)
{
    const size_t count = statement->count;
    const char *name = statement->words[1];
    if (has_word(statement, 0, "BO_") && count > 1)
        return keep_frame(parser, statement);
    if (has_word(statement, 0, "BA_DEF_") && has_word(statement, 3, "ENUM"))
        return keep_choices(parser, statement);
    if (has_word(statement, 0, "BA_DEF_DEF_") && count > 2)
        return keep_attribute(parser, statement, name, "default", statement->words[2]);
    if (!has_word(statement, 0, "BA_"))
        return true;
    if (has_word(statement, 2, "BO_") && count > 3)
        return keep_attribute(parser, statement, name, statement->words[3],
                              count > 4 ? statement->words[4] : "");
    if (has_word(statement, 2, "SG_") && count > 5)
        return keep_signal(parser, statement);
    return count != 3 || keep_attribute(parser, statement, name, "bus", statement->words[2]);
}

bool dbc_parse(struct can_database *database, struct import *import)
{
    const struct source *source = import->sources;
    *database = (struct can_database){.root = tree_new(import, source->name)};
    if (!database->root)
        return false;
    if (strlen(source->bytes) < source->size)
        return IMPORT_FAIL(import, 0, "a zero byte, so this is not text");
    struct dbc_parser parser = {database, import, source->bytes, 1};
    struct dbc_statement statement;
    while (*parser.next) {
        read_statement(&parser, &statement);
        if (!keep_statement(&parser, &statement) || import->arena.failed)
            return false;
        if (parser.nodes > MAX_TREE_NODES)
            return IMPORT_FAIL(import, parser.line, "past the limit of %d values a model",
                               MAX_TREE_NODES);
    }
    return true;
}

const struct node *dbc_attribute(const struct can_database *database, const struct node *frame,
                                 const char *name)
{
    const struct node *own =
        index_find(&database->attributes, name, frame ? node_text(frame, "id") : "bus");
    return own ? own : index_find(&database->attributes, name, "default");
}

const char *dbc_choice(const struct can_database *database, const struct node *frame,
                       const char *name)
{
    return look_up(database, name, node_text(dbc_attribute(database, frame, name), name));
}
