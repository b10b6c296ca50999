/* What the parts of the Amalthea reader share. */
#ifndef OPAM_FORMATS_AMALTHEA_MODEL_H
#define OPAM_FORMATS_AMALTHEA_MODEL_H

#include "formats/draft.h"
#include "model/system.h"

/* What is left out, or simplified, with one warning for the whole model. */
enum amalthea_doubt {
    DOUBT_ACCESS,
    DOUBT_CONDITION,
    DOUBT_BRANCH_LOCKS,
    DOUBT_CONSTRAINT,
    DOUBT_POLICY,
    DOUBT_ALLOCATION,
    DOUBT_COUNT
};

struct core_set {
    size_t count;
    bool has[MAX_CORES];
};

/* A WaitEvent. Its length is known only once the task that sets the event has been read. */
struct amalthea_wait {
    const struct node *item;
    struct draft_task *first; /* the first row of the process that waits */
    struct draft_task *task;  /* the row that waits, or that ends here */
    struct draft_task *rest;  /* if the job has just started a task, the row for what follows */
    const char *lock;         /* that is held meanwhile, or null */
};

struct amalthea_reader {
    struct draft draft;
    /* Elements of all files by tag and name, allocations by tag and what they allocate, and
     * processes by their number and an inter-process stimulus that starts them. */
    struct node_index elements;
    struct node_index processes; /* tasks and interrupts, numbered as in the draft */
    struct node_index cores;
    struct core_set first_cores; /* those that the first task may run on */
    const char *monotonic;       /* a scheduler's algorithm that implies the priorities, or null */
    struct node_index setters; /* SetEvent items, by the number of their process and their event */
    struct amalthea_wait *waits;
    size_t wait_count, wait_capacity;
    bool doubted[DOUBT_COUNT];
};

/* Walks the references in one attribute of a node, or in its children of that name. */
struct reference_list {
    const struct node *holder;
    const char *rest;
    char name[1024], type[64];
};

struct reference_list references_of(const struct node *node, const char *attribute);
bool reference_next(struct reference_list *list);
/* The element with this tag that the current reference names; null after a failure. */
const struct node *reference_target(struct amalthea_reader *reader,
                                    const struct reference_list *list, const char *tag);
/* The same for an attribute's first reference; null also if it has none. */
const struct node *amalthea_follow(struct amalthea_reader *reader, const struct node *node,
                                   const char *attribute, const char *tag);

/* The name by which references know the element; valid as long as the import. */
const char *amalthea_name(struct amalthea_reader *reader, const struct node *element);
/* Its xsi:type, without the prefix. */
const char *amalthea_type(const struct node *node);
/* A node with a `value` and a `unit`; 0 for a null one. */
picoseconds amalthea_time(const struct node *node, enum rounding rounding);
/* The same for a time that may be negative. */
picoseconds amalthea_shift(const struct node *node, enum rounding rounding);
void amalthea_doubt(struct amalthea_reader *reader, const struct node *place,
                    enum amalthea_doubt doubt);

/* A core as a job sees it. Without a hardware model, only the clock is known. */
struct amalthea_core {
    const struct node *definition;
    struct decimal clock; /* Hz */
};

/* Sets the task's priority and core. `*core` is the one that it runs on, or one of its kind. */
bool amalthea_place(struct amalthea_reader *reader, const struct node *process,
                    struct draft_task *task, struct amalthea_core *core);
/* Sets the task's `wcet` and `resources`, and adds its triggers. */
bool amalthea_read_work(struct amalthea_reader *reader, const struct node *process,
                        const struct amalthea_core *core, struct draft_task *task);
/* Turns the waits into triggers and sleeps, once all priorities and deadlines are known. */
void amalthea_settle_waits(struct amalthea_reader *reader);

#endif
