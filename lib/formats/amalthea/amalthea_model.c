/* Names, references and units in Amalthea's XMI. */
#include "formats/amalthea/amalthea_model.h"

#include <stdlib.h>

#include "base/text.h"

struct reference_list references_of(const struct node *node, const char *attribute)
{
    const struct node *holder = node_child(node, attribute);
    struct reference_list list;
    list.holder = holder;
    list.rest = !holder ? "" : holder->text ? holder->text : node_text(holder, "href");
    list.name[0] = list.type[0] = '\0';
    return list;
}

/* Names are encoded as in a URL. */
static void decode_name(char *name, size_t room, const char *text, size_t size)
{
    size_t used = 0;
    for (size_t i = 0; i < size && used + 1 < room; i++) {
        if (text[i] == '%' && i + 2 < size) {
            name[used++] = (char)strtol((const char[]){text[i + 1], text[i + 2], '\0'}, NULL, 16);
            i += 2;
        } else {
            name[used++] = (char)(text[i] == '+' ? ' ' : text[i]);
        }
    }
    name[used] = '\0';
}

/* A reference is Name?type=Task, or in a child of its own, amlt:/#Name?type=Task. */
bool reference_next(struct reference_list *list)
{
    list->rest += strspn(list->rest, " ");
    while (!*list->rest) {
        const struct node *next = list->holder ? list->holder->next : NULL;
        if (!next || strcmp(next->name, list->holder->name) != 0)
            return false;
        list->holder = next;
        list->rest = node_text(next, "href");
    }
    const char *end = list->rest + strcspn(list->rest, " ");
    const char *hash = memchr(list->rest, '#', (size_t)(end - list->rest));
    const char *name = hash ? hash + 1 : list->rest;
    const char *query = name + strcspn(name, "? ");
    const char *type = end - query > 6 ? query + strlen("?type=") : end;
    decode_name(list->name, sizeof list->name, name, (size_t)(query - name));
    decode_name(list->type, sizeof list->type, type, (size_t)(end - type));
    list->rest = end;
    return true;
}

const struct node *reference_target(struct amalthea_reader *reader,
                                    const struct reference_list *list, const char *tag)
{
    if (!draft_step(&reader->draft, list->holder, 0))
        return NULL;
    const struct node *target = index_find(&reader->elements, tag, list->name);
    if (!target)
        (void)NODE_FAIL(list->holder,
                        "the model has no %s \"%.60s\"; if it spans several files, name them all",
                        list->type[0] ? list->type : list->holder->name, list->name);
    return draft_step(&reader->draft, target, 0) ? target : NULL;
}

const struct node *amalthea_follow(struct amalthea_reader *reader, const struct node *node,
                                   const char *attribute, const char *tag)
{
    struct reference_list list = references_of(node, attribute);
    return reference_next(&list) ? reference_target(reader, &list, tag) : NULL;
}

const char *amalthea_name(struct amalthea_reader *reader, const struct node *element)
{
    struct reference_list space = references_of(element, "namespace");
    const char *name = node_text(element, "name");
    return reference_next(&space) ? import_print(reader->draft.import, "%s.%s", space.name, name)
                                  : name;
}

const char *amalthea_type(const struct node *node)
{
    const char *type = node_text(node, "type");
    const char *colon = strchr(type, ':');
    return colon ? colon + 1 : type;
}

picoseconds amalthea_time(const struct node *node, enum rounding rounding)
{
    static const char *const units[] = {"s", "ms", "us", "ns", "ps", NULL};
    const size_t unit = opam_find_choice(node_text(node, "unit"), units);
    if (unit != NOT_FOUND)
        return node_time(node, "value", 3 - 3 * (int)unit, UNDIVIDED, rounding);
    if (node && node_number(node, "value", NO_NUMBER).digits != 0)
        (void)NODE_FAIL(node, "%s has no unit of time", node->name);
    return 0;
}

picoseconds amalthea_shift(const struct node *node, enum rounding rounding)
{
    if (node_text(node, "value")[0] != '-')
        return amalthea_time(node, rounding);
    /* A stand-in for the node, whose first `value` has no sign. */
    struct node value = *node_child(node, "value");
    struct node positive = *node;
    value.text++;
    value.next = node->first;
    positive.first = &value;
    return -amalthea_time(&positive, rounding == ROUND_UP ? ROUND_DOWN : ROUND_UP);
}

void amalthea_doubt(struct amalthea_reader *reader, const struct node *place,
                    enum amalthea_doubt doubt)
{
    static const char *const doubts[DOUBT_COUNT] = {
        [DOUBT_ACCESS] = "accesses to labels and channels take no time here; the ticks must "
                         "include them",
        [DOUBT_CONDITION] = "what runs or triggers only at times is taken to do so in every job",
        [DOUBT_BRANCH_LOCKS] = "branches that take locks are taken to run one after another",
        [DOUBT_CONSTRAINT] = "only upper limits on a task's response time are checked, not this "
                             "constraint or its like",
        [DOUBT_POLICY] = "this scheduler's algorithm is left out: the table is for fixed "
                         "priorities",
        [DOUBT_ALLOCATION] = "this task is allocated to no core, so it is taken to run on any"};
    if (!reader->doubted[doubt])
        node_report(place,
                    doubt == DOUBT_CONDITION || doubt == DOUBT_BRANCH_LOCKS ? IMPORT_WARNS
                                                                            : IMPORT_DOUBTS,
                    doubts[doubt]);
    reader->doubted[doubt] = true;
}
