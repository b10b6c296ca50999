/* A parsed XML, MAST or DBC file. An attribute is a child that has text. */
#ifndef OPAM_FORMATS_TREE_H
#define OPAM_FORMATS_TREE_H

#include <string.h>

#include "base/names.h"
#include "formats/import.h"

enum { MAX_TREE_DEPTH = 100, MAX_TREE_NODES = 4000000 };

struct node {
    const char *name; /* empty for an item of a list, and for the text between XML tags */
    const char *text; /* null if it has children instead*/
    struct node *parent, *first, *last, *next;
    size_t line;
};

/* The root knows the import, so that any node can be blamed for a failure. */
struct tree {
    struct node root;
    struct import *import;
    const char *file;
};

/* These are null when memory runs out. The second appends to `parent`, unless that is null. */
struct node *tree_new(struct import *import, const char *file);
struct node *node_add(struct arena *arena, struct node *parent, const char *name, size_t line);

/* The first of `node` and its later siblings with this name, or null. */
const struct node *node_seek(const struct node *node, const char *name);

/* These take a null node as one without children, so that calls can be chained. */
static inline const struct node *node_first(const struct node *node)
{
    return node ? node->first : NULL;
}

static inline const struct node *node_child(const struct node *node, const char *name)
{
    return node_seek(node_first(node), name);
}

/* Empty if there is no such attribute. */
const char *node_text(const struct node *node, const char *name);

static inline bool node_says(const struct node *node, const char *name, const char *text)
{
    return strcmp(node_text(node, name), text) == 0;
}

static inline bool node_is(const struct node *node, const char *name)
{
    return strcmp(node->name, name) == 0;
}

#define FOR_EACH_CHILD(child, parent, name)                                                        \
    for (const struct node *(child) = node_child((parent), (name)); (child);                       \
         (child) = node_seek((child)->next, (name)))

/* The node after this one in the file, within `top`; or null. */
const struct node *node_following(const struct node *node, const struct node *top);

const struct tree *tree_of(const struct node *node);
/* As import_report(), at the node's file and line. */
void node_report(const struct node *node, enum severity severity, const char *message);
#define NODE_FAIL(node, ...)                                                                       \
    (node_report((node), IMPORT_REFUSES, opam_phrase(__VA_ARGS__).text), false)
#define NODE_DOUBT(node, ...) node_report((node), IMPORT_DOUBTS, opam_phrase(__VA_ARGS__).text)

/* Nodes by kind and name. Starts zeroed. */
struct node_index {
    struct names keys;
    const struct node **nodes;
    size_t capacity;
};

/* Keeps the first node of each key. If memory runs out, the node's import fails. */
bool index_add(struct node_index *index, const char *kind, const char *name,
               const struct node *node);
/* The node's number in order of addition, or NOT_FOUND. */
size_t index_number(const struct node_index *index, const char *kind, const char *name);
const struct node *index_find(const struct node_index *index, const char *kind, const char *name);
void index_free(struct node_index *index);

/* Elements of this name stay out of the tree: each is passed on when it ends, and then freed. Its
 * `parent` is valid. Only within them is the text between tags kept. */
struct xml_stream {
    const char *element;
    void (*take)(void *context, const struct node *element);
    void *context;
};

/* Returns the outermost element, or null after a failure. `stream` may be null. */
const struct node *xml_parse(struct import *import, const struct source *source,
                             const struct xml_stream *stream);

#endif
