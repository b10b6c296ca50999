/* XML into a tree, through expat. Names lose their prefixes, and entities are refused. */
#include <expat.h>
#include <iconv.h>

#include "formats/tree.h"

/* Expat's own memory grows with the longest tag and with the number of different names. */
enum { XML_CHUNK = 1 << 20, MAX_TAG_MIB = 4, MAX_XML_NAMES = 10000, MAX_XML_NAME_BYTES = 1000 };

struct xml_reader {
    XML_Parser parser;
    const struct xml_stream *stream;
    struct import *import;
    const char *file;

    struct names names;
    const char *local_names[MAX_XML_NAMES];
    struct arena streamed_arena;
    struct node *open, *streamed;
    size_t depth, nodes_before_streamed;
    size_t line, position; /* of the last tag or text */
};

/* Stops the parser once the import has failed. It may still call a handler or two. */
static bool goes_on(struct xml_reader *reader)
{
    reader->import->arena.failed |= reader->streamed_arena.failed;
    if (!import_ok(reader->import))
        XML_StopParser(reader->parser, XML_FALSE);
    return import_ok(reader->import);
}

#define XML_REFUSE(reader, ...)                                                                    \
    import_report((reader)->import, IMPORT_REFUSES, (reader)->file, (reader)->line,                \
                  opam_phrase(__VA_ARGS__).text)

/* One copy of each name, without its prefix. */
static const char *local_name(struct xml_reader *reader, const char *name)
{
    const size_t count = reader->names.count;
    if (count == MAX_XML_NAMES || strlen(name) > MAX_XML_NAME_BYTES) {
        XML_REFUSE(reader, "past the limit of %d different XML names, of %d bytes each",
                   MAX_XML_NAMES, MAX_XML_NAME_BYTES);
        return "";
    }
    const size_t number = opam_names_add(&reader->names, name);
    if (number == NOT_FOUND) {
        import_lacks_memory(reader->import);
        return "";
    }
    /* A bare prefix is kept, since only text has no name. */
    const char *colon = strchr(name, ':');
    if (number == count)
        reader->local_names[number] =
            import_print(reader->import, "%s", colon && colon[1] ? colon + 1 : name);
    return reader->local_names[number];
}

static struct node *add_node(struct xml_reader *reader, const char *name, const char *text,
                             size_t size)
{
    struct arena *arena = reader->streamed ? &reader->streamed_arena : &reader->import->arena;
    struct node *node = node_add(arena, reader->open, name, reader->line);
    char *copy = text ? ARENA_NEW(arena, char, size + 1) : NULL;
    if (node && copy)
        node->text = memcpy(copy, text, size);
    if (++reader->import->nodes > MAX_TREE_NODES)
        XML_REFUSE(reader, "past the limit of %d XML elements and attributes", MAX_TREE_NODES);
    return node;
}

/* It knows its parent, but is not among that one's children. */
static struct node *begin_streamed(struct xml_reader *reader, const char *name)
{
    reader->nodes_before_streamed = reader->import->nodes;
    reader->streamed = node_add(&reader->streamed_arena, NULL, name, reader->line);
    if (reader->streamed)
        reader->streamed->parent = reader->open;
    return reader->streamed;
}

static void note_position(void *context, const char *text, int size)
{
    (void)text, (void)size;
    struct xml_reader *reader = context;
    reader->position = (size_t)XML_GetCurrentByteIndex(reader->parser);
    reader->line = XML_GetCurrentLineNumber(reader->parser);
}

static void begin_element(void *context, const char *tag, const char **attributes)
{
    struct xml_reader *reader = context;
    note_position(reader, NULL, 0);
    if (++reader->depth > MAX_TREE_DEPTH)
        XML_REFUSE(reader, "past the limit of %d levels of nesting", MAX_TREE_DEPTH);
    const char *name = local_name(reader, tag);
    if (!goes_on(reader))
        return;
    const bool streams = reader->stream && !reader->streamed && reader->depth > 1 &&
                         strcmp(name, reader->stream->element) == 0;
    reader->open = streams ? begin_streamed(reader, name) : add_node(reader, name, NULL, 0);
    for (; goes_on(reader) && *attributes; attributes += 2)
        add_node(reader, local_name(reader, attributes[0]), attributes[1], strlen(attributes[1]));
}

static void end_element(void *context, const char *tag)
{
    (void)tag;
    struct xml_reader *reader = context;
    if (!goes_on(reader))
        return;
    const struct node *element = reader->open;
    reader->open = element->parent;
    reader->depth--;
    if (element != reader->streamed)
        return;
    reader->stream->take(reader->stream->context, element);
    opam_arena_free(&reader->streamed_arena);
    reader->streamed = NULL;
    reader->import->nodes = reader->nodes_before_streamed;
}

static void add_characters(void *context, const char *text, int size)
{
    struct xml_reader *reader = context;
    note_position(reader, text, size);
    if (reader->streamed && goes_on(reader))
        add_node(reader, "", text, (size_t)size);
}

static void refuse_definitions(void *context, const char *name, const char *system_id,
                               const char *public_id, int has_definitions)
{
    (void)name, (void)system_id, (void)public_id;
    struct xml_reader *reader = context;
    note_position(reader, NULL, 0);
    if (has_definitions)
        XML_REFUSE(reader, "a DOCTYPE with definitions is not read, since entities can expand "
                           "without limit");
    goes_on(reader);
}

/* Any code page of one byte a character that iconv knows, such as Windows-1252. */
static int describe_encoding(void *context, const char *name, XML_Encoding *encoding)
{
    (void)context;
    iconv_t decoder = iconv_open("UTF-16BE", name);
    if ((intptr_t)decoder == -1)
        return XML_STATUS_ERROR;
    *encoding = (XML_Encoding){0};
    for (size_t byte = 0; byte < COUNT_OF(encoding->map); byte++) {
        char in = (char)byte;
        unsigned char out[2];
        char *from = &in;
        char *to = (char *)out;
        size_t size = 1;
        size_t room = sizeof out;
        const bool known = iconv(decoder, &from, &size, &to, &room) != SIZE_MAX && room == 0;
        encoding->map[byte] = known ? out[0] << 8 | out[1] : -1;
    }
    iconv_close(decoder);
    return XML_STATUS_OK;
}

static void feed_parser(struct xml_reader *reader, const struct source *source)
{
    size_t fed = 0;
    do {
        const size_t size = min_size(source->size - fed, XML_CHUNK);
        const bool parsed = XML_Parse(reader->parser, source->bytes + fed, (int)size,
                                      fed + size == source->size) == XML_STATUS_OK;
        fed += size;
        if (!parsed) {
            const enum XML_Error code = XML_GetErrorCode(reader->parser);
            reader->line = XML_GetCurrentLineNumber(reader->parser);
            XML_REFUSE(reader, "%s%s",
                       code == XML_ERROR_NO_MEMORY ? "" : "broken XML: ", XML_ErrorString(code));
        } else if (fed - reader->position > (size_t)MAX_TAG_MIB << 20) {
            XML_REFUSE(reader, "past the limit of %d MiB an XML tag", MAX_TAG_MIB);
        }
    } while (goes_on(reader) && fed < source->size);
}

const struct node *xml_parse(struct import *import, const struct source *source,
                             const struct xml_stream *stream)
{
    struct node *root = tree_new(import, source->name);
    struct xml_reader reader = {
        .stream = stream, .import = import, .file = source->name, .open = root, .line = 1};
    reader.parser = root ? XML_ParserCreate(source->was_utf16 ? "UTF-8" : NULL) : NULL;
    if (!reader.parser) {
        import_lacks_memory(import);
        return NULL;
    }
    XML_SetUserData(reader.parser, &reader);
    XML_SetElementHandler(reader.parser, begin_element, end_element);
    XML_SetCharacterDataHandler(reader.parser, add_characters);
    XML_SetDefaultHandlerExpand(reader.parser, note_position);
    XML_SetStartDoctypeDeclHandler(reader.parser, refuse_definitions);
    XML_SetUnknownEncodingHandler(reader.parser, describe_encoding, NULL);
    feed_parser(&reader, source);
    XML_ParserFree(reader.parser);
    opam_names_free(&reader.names);
    opam_arena_free(&reader.streamed_arena);
    return import_ok(import) ? root->first : NULL;
}
