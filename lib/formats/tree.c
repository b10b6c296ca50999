#include "formats/tree.h"

#include <stdio.h>
#include <stdlib.h>

struct node *tree_new(struct import *import, const char *file)
{
    struct tree *tree = ARENA_NEW(&import->arena, struct tree, 1);
    if (!tree)
        return NULL;
    *tree = (struct tree){{.name = "", .line = 1}, import, file};
    return &tree->root;
}

struct node *node_add(struct arena *arena, struct node *parent, const char *name, size_t line)
{
    struct node *node = ARENA_NEW(arena, struct node, 1);
    if (!node)
        return NULL;
    *node = (struct node){.name = name, .parent = parent, .line = line};
    if (parent) {
        *(parent->last ? &parent->last->next : &parent->first) = node;
        parent->last = node;
    }
    return node;
}

const struct node *node_seek(const struct node *node, const char *name)
{
    while (node && strcmp(node->name, name) != 0)
        node = node->next;
    return node;
}

const char *node_text(const struct node *node, const char *name)
{
    const struct node *child = node_child(node, name);
    return child && child->text ? child->text : "";
}

const struct node *node_following(const struct node *node, const struct node *top)
{
    if (node->first)
        return node->first;
    while (node != top && !node->next)
        node = node->parent;
    return node == top ? NULL : node->next;
}

const struct tree *tree_of(const struct node *node)
{
    while (node->parent)
        node = node->parent;
    return (const struct tree *)node;
}

void node_report(const struct node *node, enum severity severity, const char *message)
{
    const struct tree *tree = tree_of(node);
    import_report(tree->import, severity, tree->file, node->line, message);
}

struct index_key {
    char text[1100];
};

static struct index_key key_of(const char *kind, const char *name)
{
    struct index_key key;
    (void)snprintf(key.text, sizeof key.text, "%.60s %.1024s", kind, name);
    return key;
}

bool index_add(struct node_index *index, const char *kind, const char *name,
               const struct node *node)
{
    const size_t count = index->keys.count;
    if (!RESERVE(index->nodes, index->capacity, count + 1) ||
        opam_names_add(&index->keys, key_of(kind, name).text) == NOT_FOUND)
        return import_lacks_memory(tree_of(node)->import);
    index->nodes[count] = node;
    return true;
}

size_t index_number(const struct node_index *index, const char *kind, const char *name)
{
    return opam_names_find(&index->keys, key_of(kind, name).text);
}

const struct node *index_find(const struct node_index *index, const char *kind, const char *name)
{
    const size_t number = index_number(index, kind, name);
    return number == NOT_FOUND ? NULL : index->nodes[number];
}

void index_free(struct node_index *index)
{
    opam_names_free(&index->keys);
    free(index->nodes);
    *index = (struct node_index){0};
}
