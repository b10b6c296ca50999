/* CAN databases: a task for each frame, on one bus. */
#include "formats/can/can.h"
#include "formats/draft.h"
#include "formats/format.h"
#include "model/system.h"
#include "table/csv/header.h"

/* The frames that share a doubt. */
struct frame_tally {
    size_t count;
    const char *first;
};

struct dbc_reader {
    struct draft draft;
    struct can_database database;
    struct decimal bitrate, data_bitrate;
    struct can_frame frames[MAX_TASKS];
    struct frame_tally without_rate, without_data_rate, with_event_signal, with_start_delay;
};

static void tally_frame(struct frame_tally *tally, const struct draft_task *task)
{
    if (tally->count++ == 0)
        tally->first = task->name;
}

static struct decimal read_rate(const struct dbc_reader *reader, const char *name, int64_t flag)
{
    return flag > 0 ? opam_decimal(flag, 0)
                    : node_number(dbc_attribute(&reader->database, NULL, name), name, NO_NUMBER);
}

static bool read_bitrates(struct dbc_reader *reader)
{
    struct import *import = reader->draft.import;
    reader->bitrate = read_rate(reader, "Baudrate", import->options->bitrate);
    reader->data_bitrate = read_rate(reader, "BaudrateCANFD", import->options->data_bitrate);
    if (opam_decimal_to_double(reader->bitrate) < 1000)
        return IMPORT_FAIL(import, 0,
                           "the file gives no bit rate in bit/s; add one, as in --bitrate 500k");
    return reader->data_bitrate.digits == 0 ||
           opam_decimal_to_double(reader->data_bitrate) >=
               opam_decimal_to_double(reader->bitrate) ||
           IMPORT_FAIL(import, 0,
                       "the data bit rate is below the bit rate; give both, as in --bitrate 500k "
                       "--data-bitrate 2M");
}

static bool read_layout(struct dbc_reader *reader, const struct node *node, struct can_frame *frame)
{
    const int64_t extended_mark = INT64_C(1) << 31;
    const int64_t id = node_integer(node, "id", 0);
    frame->bytes = node_integer(node, "bytes", 0);
    if (id < 0 || (id & ~extended_mark) >= 1 << 29 || frame->bytes < 0)
        return NODE_FAIL(node, "%.60s: no CAN frame has this identifier and length",
                         node_text(node, "name"));
    const char *format = dbc_choice(&reader->database, node, "VFrameFormat");
    const bool is_j1939 =
        opam_title_contains(format, "j1939") ||
        opam_title_contains(dbc_choice(&reader->database, NULL, "ProtocolType"), "j1939");
    if (frame->bytes > (is_j1939 ? CLASSIC_CAN_BYTES : CAN_FD_BYTES))
        return NODE_FAIL(node,
                         "%.60s: its %s bytes need a transport protocol, which is not modelled",
                         node_text(node, "name"), node_text(node, "bytes"));
    frame->id = (uint32_t)(id & ~extended_mark);
    frame->extended = id >= 1 << 11;
    frame->fd = frame->bytes > CLASSIC_CAN_BYTES || opam_title_contains(format, "fd") ||
                strcmp(format, "14") == 0 || strcmp(format, "15") == 0;
    return true;
}

static picoseconds transmission_time(struct dbc_reader *reader, const struct node *node,
                                     struct can_frame frame, const struct draft_task *task)
{
    struct frame_bits bits = can_frame_bits(frame);
    const bool switches =
        frame.fd && strcmp(dbc_choice(&reader->database, node, "CANFD_BRS"), "0") != 0;
    if (switches && reader->data_bitrate.digits > 0)
        return time_of(opam_decimal(bits.nominal, 0), 3, reader->bitrate, ROUND_UP) +
               time_of(opam_decimal(bits.data, 0), 3, reader->data_bitrate, ROUND_UP);
    if (switches)
        tally_frame(&reader->without_data_rate, task);
    return time_of(opam_decimal(bits.nominal + bits.data, 0), 3, reader->bitrate, ROUND_UP);
}

static picoseconds frame_time(const struct dbc_reader *reader, const struct node *node,
                              const char *name)
{
    return node_ms(dbc_attribute(&reader->database, node, name), name);
}

enum send_type { SENT_CYCLICALLY, SENT_WHILE_ACTIVE, SENT_ON_EVENTS, SENT_BOTH_WAYS };

static bool has_any(const char *text, const char *const *parts)
{
    while (*parts && !opam_title_contains(text, *parts))
        parts++;
    return *parts != NULL;
}

/* Each maker has words of its own. One that is not known may mean both ways. */
static enum send_type send_type_of(const char *type, bool has_own_cycle)
{
    const bool cyclic = has_any(type, (const char *[]){"cycl", "periodic", NULL});
    if (has_any(type, (const char *[]){"event", "spontan", "change", "trigger", "request", NULL}))
        return cyclic ? SENT_BOTH_WAYS : SENT_ON_EVENTS;
    if (has_any(type, (const char *[]){"active", "enabled", NULL}))
        return SENT_WHILE_ACTIVE;
    if (has_any(type, (const char *[]){"nomsgsend", "notused", "none", NULL}))
        return has_own_cycle ? SENT_CYCLICALLY : SENT_ON_EVENTS;
    return cyclic || !type[0] ? SENT_CYCLICALLY : SENT_BOTH_WAYS;
}

static void read_sending(struct dbc_reader *reader, const struct node *node,
                         struct draft_task *task)
{
    const picoseconds cycle = frame_time(reader, node, "GenMsgCycleTime");
    const picoseconds fast = frame_time(reader, node, "GenMsgCycleTimeFast");
    const picoseconds delay = frame_time(reader, node, "GenMsgDelayTime");
    if (frame_time(reader, node, "GenMsgStartDelayTime") > 0)
        tally_frame(&reader->with_start_delay, task);
    const picoseconds flag =
        time_of(reader->draft.import->options->event_gap, 0, UNDIVIDED, ROUND_DOWN);
    const char *name = dbc_choice(&reader->database, node, "GenMsgSendType");
    const struct node_index *attributes = &reader->database.attributes;
    const char *id = node_text(node, "id");
    enum send_type type = send_type_of(name, index_find(attributes, "GenMsgCycleTime", id) != NULL);
    if (type == SENT_CYCLICALLY && cycle > 0 && !opam_title_contains(name, "fixed") &&
        index_find(attributes, "GenSigSendType", id)) {
        if (delay > 0 || flag > 0)
            type = SENT_BOTH_WAYS;
        else
            tally_frame(&reader->with_event_signal, task);
    }
    const picoseconds shortest_cycle = tighter_of(type == SENT_ON_EVENTS ? 0 : cycle, fast);
    if (type == SENT_CYCLICALLY && cycle > 0 && shortest_cycle == cycle)
        task->period = cycle;
    else if ((type == SENT_CYCLICALLY || type == SENT_WHILE_ACTIVE) && shortest_cycle > 0)
        task->min_gap = shortest_cycle;
    else if (delay > 0 || flag > 0)
        task->min_gap = tighter_of(shortest_cycle, delay > 0 ? delay : flag);
    else
        tally_frame(&reader->without_rate, task);
    /* An event may come at the very instant of a cyclic sending. */
    task->burst = type == SENT_BOTH_WAYS && shortest_cycle > 0 && task->min_gap > 0 ? 2 : 1;
    task->type = task->period > 0 ? "periodic" : task->min_gap > 0 ? "sporadic" : "background";
}

static bool read_frame(struct dbc_reader *reader, const struct node *node)
{
    struct draft *draft = &reader->draft;
    struct draft_task *task = draft_add_task(draft, node_text(node, "name"), node->line);
    struct can_frame *frame = task ? &reader->frames[draft->task_count - 1] : NULL;
    if (!task || !read_layout(reader, node, frame))
        return false;
    for (const struct can_frame *other = reader->frames; other < frame; other++)
        if (can_arbitration_key(*other) == can_arbitration_key(*frame))
            return NODE_FAIL(node, "%.60s has the identifier of %.60s", task->name,
                             draft->tasks[other - reader->frames].name);
    task->can_id =
        import_print(draft->import, "0x%0*X", frame->extended ? 8 : 3, (unsigned)frame->id);
    task->wcet = transmission_time(reader, node, *frame, task);
    read_sending(reader, node, task);
    return true;
}

/* Where all identifiers have one length, they are the keys. */
static void rank_frames(struct dbc_reader *reader)
{
    bool mixed = false;
    for (size_t i = 0; i < reader->draft.task_count; i++)
        mixed |= reader->frames[i].extended != reader->frames[0].extended;
    for (size_t i = 0; i < reader->draft.task_count; i++) {
        const struct can_frame frame = reader->frames[i];
        reader->draft.tasks[i].has_priority = true;
        reader->draft.tasks[i].priority = mixed ? can_arbitration_key(frame) : frame.id;
    }
}

static void warn_of_frames(const struct dbc_reader *reader, struct frame_tally tally,
                           enum severity severity, const char *doubt)
{
    struct import *import = reader->draft.import;
    if (tally.count == 1)
        IMPORT_REPORT(import, severity, 0, "%.60s: %s", tally.first, doubt);
    else if (tally.count > 1)
        IMPORT_REPORT(import, severity, 0, "%.60s and %zu more: %s", tally.first, tally.count - 1,
                      doubt);
}

static void read_frames(struct dbc_reader *reader)
{
    /* Vector's editor keeps the signals that belong to no frame under this name. */
    FOR_EACH_CHILD(node, reader->database.root, "frame")
        if (!node_says(node, "name", "VECTOR__INDEPENDENT_SIG_MSG") && !read_frame(reader, node))
            return;
    rank_frames(reader);
    warn_of_frames(reader, reader->without_rate, IMPORT_WARNS,
                   "sent at no known rate, so no frame below has a bound; give --event-gap");
    warn_of_frames(reader, reader->with_event_signal, IMPORT_DOUBTS,
                   "taken as periodic, though a signal may cause further frames; give --event-gap");
    warn_of_frames(reader, reader->without_data_rate, IMPORT_WARNS,
                   "CAN FD is taken to keep one bit rate; give --data-bitrate");
    warn_of_frames(reader, reader->with_start_delay, IMPORT_WARNS,
                   "GenMsgStartDelayTime is left out, since nodes share no clock");
}

void import_dbc(struct import *import)
{
    struct dbc_reader reader = {.draft = {.import = import, .kernel = "can"}};
    if (dbc_parse(&reader.database, import) && read_bitrates(&reader))
        read_frames(&reader);
    index_free(&reader.database.attributes);
    draft_finish(&reader.draft);
}
