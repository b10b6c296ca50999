/* What a table says beside its model, and the readings that used to give false proofs. */
#include <string.h>

#include "support/table_case.h"

#define PLAIN "task,wcet,period"

enum outcome { QUIET, WARNS, WITHHOLDS };

struct doubt_case {
    const char *table;
    enum outcome outcome;
    const char *words; /* of the warnings, or of the model if it is quiet */
};

/* The outcome must be the same for the table that we write. */
static void expect_doubt(const struct doubt_case *row)
{
    struct retelling told[2] = {{0}};
    for (size_t i = 0; i < 2; i++) {
        const char *table = i == 0 ? row->table : told[0].table;
        EXPECT(retell(&told[i], table, strlen(table)), "%s\n%s", table, told[i].error.message);
        const enum outcome outcome = strstr(told[i].model, " withheld") ? WITHHOLDS
                                     : told[i].doubt_count > 0          ? WARNS
                                                                        : QUIET;
        EXPECT(outcome == row->outcome, "%s\nhas the outcome %d: %s", table, outcome,
               told[i].warnings.message);
    }
    const char *text = row->outcome == QUIET ? told[0].model : told[0].warnings.message;
    EXPECT(strstr(text, row->words), "%s\ngives %s", row->table, text);
    ck_assert_str_eq(told[0].model, told[1].model);
    retelling_free(&told[0]);
    retelling_free(&told[1]);
}

#define EXPECT_DOUBTS(...)                                                                         \
    do {                                                                                           \
        static const struct doubt_case cases[] = {__VA_ARGS__};                                    \
        for (size_t i = 0; i < COUNT_OF(cases); i++)                                               \
            expect_doubt(&cases[i]);                                                               \
    } while (0)

#define CELL(title, text) PLAIN "," title "\na,1,10," text "\n"

START_TEST(an_attempt_that_is_not_read_withholds_the_proof)
{
    EXPECT_DOUBTS(
        {CELL("jitter", "2 ticks"), WITHHOLDS, "t.csv:2: column \"jitter\" is not read as jitter"},
        {CELL("jitter", "~2"), WITHHOLDS, "--column 'jitter='"},
        {CELL("jitter", "\u00b12"), WITHHOLDS, "is not a time"},
        {CELL("jitter", "#REF!"), WITHHOLDS, "#REF!"},
        {CELL("kernel", "FreeRTOS 10.6"), WITHHOLDS, "is not freertos"},
        {CELL("levels", "1-5"), WITHHOLDS, "try 1..6"},
        {CELL("burst", "2000000"), WITHHOLDS, "past the limits"},
        {CELL("isr", "x"), WITHHOLDS, "is not yes or no"},
        {CELL("Mutex", "yes"), WITHHOLDS, "names no lock"},
        {CELL("Mutex", "spi (100)"), WITHHOLDS, "give the length its unit"},
        {CELL("Hard/Soft,Soft/Hard", "hardly,soft"), WITHHOLDS, "is not hard or soft"},
        {CELL("core", "1") "b,1,10,tskNO_AFFINITY\n", WITHHOLDS, "t.csv:3: core: is free"},
        {CELL("Mutex", "spi") "b,1,10,ditto\n", WITHHOLDS,
         "t.csv:3: Mutex: ditto is taken as a name"},
        {CELL("thread", "q") "b,1,10,-\"-\n", WITHHOLDS, "not as the cell above"},
        {CELL("subject", "s") "b,1,10,Idem\n", WITHHOLDS, "not as the cell above"},
        {CELL("jitter", "ditto"), WITHHOLDS, "is not read as jitter"},
        {CELL("triggers", "b;b") "b,1,10\n", WARNS, "gets one job"},
        {CELL("Mutex", "spi 100 us"), WITHHOLDS, "before the length"},
        {CELL("Mutex", "spi & can"), WARNS, "is taken as one lock"},
        {CELL("waits", "1") ",,,7\n", WARNS, "t.csv:3: this row names no task"},
        {CELL("CPU", "0") "b,1,10,any\n", WITHHOLDS, "must bind all tasks or none"},
        {CELL("CPU", "0") "b,1,10,tskNO_AFFINITY\n", WITHHOLDS, "--partition"},
        {CELL("Phase", "0") "b,1,10,boot\n", WITHHOLDS, "t.csv:3: column \"Phase\""},
        /* What we write would make these readable, so they are marked, and the doubt travels. */
        {"task,wcet_us,period_us,jitter\na,1000,10000,50\n", WITHHOLDS, "is ambiguous"},
        {"task;wcet;period;jitter\na;0,5;10;1.200\n", WITHHOLDS, "is ambiguous"},
        {CELL("threshold", "over 5 V"), WARNS, "is not read as threshold"},
        {CELL("Mutex", "no"), WARNS, "names no lock"},
        {CELL("CPU", "12.5") "b,1,10,40\n", WARNS, "more like loads"},
        {CELL("Rate", "100"), WARNS, "would repeat"}, {CELL("CPU", "any"), QUIET, "cores=1"});
}
END_TEST

START_TEST(cells_that_contradict_the_model_withhold_it)
{
    EXPECT_DOUBTS(
        {CELL("deadline", "#N/A"), WITHHOLDS, "t.csv:2: deadline: #N/A is a spreadsheet's error"},
        {CELL("Mutex", "#NAME?"), WITHHOLDS, "error value"},
        {PLAIN "\na,1,10\n#N/A,#N/A,#N/A\n", WITHHOLDS, "t.csv:3: this row is left out"},
        {CELL("policy", "SCHED_OTHER"), WITHHOLDS, "fixed priority"},
        {CELL("policy", "SCHED_DEADLINE"), WITHHOLDS, "fixed priority"},
        {PLAIN ",policy,priority,kernel\na,1,10,RR,1,linux\nb,1,10,FIFO,1\n", WITHHOLDS, "slices"},
        {CELL("policy", "SCHED_RR"), QUIET, "a periodic"},
        {CELL("min_interarrival", "5"), WITHHOLDS, "arrives every 10 ms"},
        {CELL("min_interarrival", "10"), QUIET, "a periodic"},
        {CELL("max_interarrival", "15"), WARNS, "arrives every 10 ms"},
        {CELL("Notes", "#N/A"), QUIET, "a periodic"});
}
END_TEST

START_TEST(every_other_column_is_named_in_one_line)
{
    EXPECT_DOUBTS(
        {PLAIN ",Mode,Runs on,component_id\na,1,10,x,y,z\n", WARNS,
         "t.csv:1: columns \"Mode\", \"Runs on\", \"component_id\" are not read"},
        {CELL("WCET + 30% margin", "2"), WARNS, "is not read"},
        {CELL("Jitter %", "2"), WARNS, "is not read"},
        {CELL("Load (ms)", "2"), WARNS, "is not read"},
        {CELL("Runtime", "2"), WARNS, "since \"wcet\" is"},
        {"task,,wcet,period\na,2,1,10\n", WARNS, "column 2 (without a title)"},
        {CELL("Blocking", "-"), QUIET, ""}, {CELL("Blocking (ignored)", "2"), QUIET, ""},
        {PLAIN ",Comment,Owner,Stack (words),CPU %,label_u\na,1,10,x,y,1,2,3\n", QUIET, ""},
        {CELL("doubts", "warning: one | two"), WARNS, "one two"},
        {CELL("doubts", "") "b,1,10,withheld: why\n", WITHHOLDS, "why. Until then"},
        {CELL("doubts", ""), QUIET, ""});
}
END_TEST

START_TEST(units_are_read_where_they_stand)
{
    EXPECT_DOUBTS(
        {",ms,us\n" PLAIN "\na,1,500\n", QUIET, "C=10 D=5 "},
        {"All times in us\n" PLAIN "\na,1,500\n", WARNS, "t.csv:1: this line speaks of us"},
        {"# [s]\n" PLAIN "\na,1,500\n", WARNS, "speaks of s"},
        {PLAIN ",note\na,1,500\n,,,times are microseconds\n", WARNS, "t.csv:3: this line"},
        {"All times in us\ntask,wcet_us,period_us\na,1,500\n", QUIET, "D=500 "},
        {"Ada's second tick, in ms, at 170 MHz\n" PLAIN "\na,1,500\n", QUIET, "D=500 "},
        {PLAIN "\n,min,max\na,1,10\n", WITHHOLDS, "sub-title"},
        {PLAIN "\n,s,min\na,1,1\n", QUIET, "C=1000 D=60000 "},
        {"task,WCET (us) min,WCET (us) max,period_ms\na,1000,6000,10\n", QUIET, "C=6 D=10 "},
        {PLAIN ",jitter,kernel_tick\na,1,10,2 ticks,\nb,1,10,,0.5\n", QUIET, "jitter=1\n"});
    const struct reading_hints hints = {2, {"Durations=wcet", "LongRunUs=deadline"}};
    struct schema schema = opam_task_schema;
    schema.hints = &hints;
    ck_assert_ptr_null(opam_match_title(schema, "Durations").unit);
    ck_assert_ptr_eq(opam_match_title(schema, "LongRunUs").unit, opam_unit_named("us"));
    ck_assert_ptr_eq(opam_match_title(schema, "periodns").unit, opam_unit_named("ns"));
}
END_TEST

START_TEST(cells_mean_what_their_authors_meant)
{
    EXPECT_DOUBTS({"|task|wcet|period|\n|-|-|-|\n|`a_b`|**2**|*10*|\n|**Total**|||\n", QUIET,
                   "a_b periodic C=2 D=10"},
                  {PLAIN "\na,~200us,10\nb,<1 ms,10\n", WARNS, "\"<1 ms\" is read as exactly 1 ms"},
                  {PLAIN ",priority\na,1,10,2\nb,1,10,1 (highest)\n", QUIET, "none\nb "},
                  {PLAIN ",priority,kernel\na,1,10,2,freertos\nb,1,10,1 (highest)\n", WITHHOLDS,
                   "--highest min"},
                  {CELL("Priority (1-7)", "1"), WARNS, "the remark in the title"},
                  {PLAIN ",Priority (1 = highest),kernel\na,1,10,1,freertos\n", WITHHOLDS,
                   "the greatest number wins"},
                  {PLAIN ",Priority (1 = highest),kernel\na,1,10,1,rtems\n", QUIET, ""},
                  {"Lower number = higher priority\n" CELL("priority", "1"), WARNS,
                   "t.csv:1: this line is not read"},
                  {"Higher number = higher priority\n" CELL("priority", "1"), QUIET, ""},
                  {"Kernel,Zephyr\n" CELL("priority", "1"), WARNS, "a setting must be"},
                  {"# switch_cost: 2 ms\n" CELL("priority", "1"), WARNS, "a setting must be"},
                  {"Context switch,2 ms\n" CELL("priority", "1"), WARNS, "a setting must be"},
                  {"Author,Ada\n" CELL("priority", "1"), QUIET, ""},
                  {"task,wcet (%),period\na,5,10\n", WITHHOLDS, "percentage"},
                  {"task (times in us),wcet,period\na,5,10\n", WARNS, "speaks of us"},
                  {CELL("Preemptive (0 = yes)", "1"), WARNS, "the remark in"},
                  {CELL("Trigger", "b") "b,1,10\n", WARNS, "for the reverse"},
                  {CELL("ID", "0x200"), WARNS, "is not read"},
                  {CELL("type,isr", "ISR,no"), WARNS, "is a thread whatever"},
                  {CELL("thread", "b") "b,1,10\n", WARNS, "not served by"},
                  {CELL("subject", "s") "b,1,10\n", WARNS, "a subject of their own"},
                  {PLAIN ",triggers\na,1,100,b\nb,1,5\n", QUIET, "own_gap=5"},
                  {PLAIN ",triggers\na,1,100,b\nb,1,100\n", QUIET,
                   "b periodic C=1 D=100 T=0/0 gaps=0..0 O=0 core=0\n"},
                  {CELL("resource", "core_1") "b,1,10,core_2\n", WARNS, "--column 'resource=core'"},
                  {CELL("priority,kernel,can_id", "1,can,0x00000100"), QUIET, "format=2"},
                  {CELL("CAN ID,kernel", "0x400,can") "b,1,20,0x100\n", QUIET, "fifo\nb "},
                  {CELL("CAN ID,kernel", "0x400,can") "b,1,20,0x08000000\n", QUIET, "fifo\nb "},
                  {CELL("can_id", "0x400"), WITHHOLDS, "--kernel can"},
                  {CELL("rtprio", "10"), WITHHOLDS, "--column 'rtprio=priority'"},
                  {CELL("Rank", "10"), WARNS, "assumed by deadline"},
                  {CELL("preemptive", "FULL") "b,1,20,NON\n", QUIET,
                   "core=0\nb periodic C=1 D=20 T=20/1 gaps=20..20 O=0 core=0 nonpre"},
                  {PLAIN "\na,1,10\nb,2,20\nTotal,3,30\n", WARNS, "sums up"});
    EXPECT_TABLES(
        WARNED_WITH,
        {CELL("can_id,priority,kernel", "0x400,1,can") "b,1,20,0x100,2\n",
         "t.csv:3: can_id: \"b\" does not lose the bus to the frame that is ranked above it; mend "
         "the identifier, or empty the priorities. Until then nothing is proved"},
        {CELL("subject", "ecu") "b,1,10,ECU\n",
         "\"ECU\" looks like \"ecu\", but is taken as another subject"},
        {CELL("thread", "Q") "b,1,10,q\n",
         "t.csv:3: thread: \"q\" differs from \"Q\" only in case, but is taken as another thread"},
        {PLAIN ",priority,priority_name\na,1,10,8,osPriorityHigh\n",
         "t.csv:2: priority_name: ignored, since the priority of \"a\" is 8; make the two agree"});
}
END_TEST

#define THREADS PLAIN ",priority,Thread\n"

START_TEST(rows_share_a_thread_or_the_column_is_unread)
{
    EXPECT_DOUBTS(
        {THREADS "a,1,10,,q\nb,1,20,2,\nc,1,30,3,q\n", QUIET, "thread=0\nb "},
        {THREADS "a,1,10,,q\nb,1,20,,\nc,1,30,,q\n", QUIET, "thread=0\nb "},
        {PLAIN ",core,fixed,Work queue,priority\na,1,10,,no,q,4\nb,1,20,1,yes,q\n", QUIET,
         "core=1 fixed=4\nb "},
        {"Thread,wcet,period\nmain,1,10\n", QUIET, "main periodic"},
        {THREADS "a,1,10,1,q\nb,1,20,2,q\n", WARNS, "the rows of \"q\" give different priorities"},
        {THREADS "a,1,10,1,q\nb,1,20,1,q\n", QUIET, "thread=0"},
        {THREADS "a,1,10,NVIC 1,q\nb,1,20,1,q\n", WARNS, "mix handlers and threads"},
        {THREADS "a,1,10,1,yes\nb,1,20,2,yes\n", WARNS, "only yes and no"},
        {PLAIN ",thread,overlap,priority\na,1,10,q,yes,1\nb,1,20,q,,1\n", WITHHOLDS, "overlap"});
}
END_TEST

START_TEST(the_conflict_of_a_thread_travels)
{
    static const char table[] = THREADS "a,1,10,1,q\nb,1,20,2,q\n";
    struct retelling told = {0};
    ck_assert(retell(&told, table, strlen(table)));
    EXPECT(strstr(told.table, ",doubts\n") && strstr(told.table, "give different priorities"), "%s",
           told.table);
    retelling_free(&told);
}
END_TEST

START_TEST(waits_are_read_or_withhold_the_proof)
{
    EXPECT_DOUBTS(
        {CELL("waits", "420us"), QUIET, "wait=:42~50"},
        {CELL("waits", "0;2@0.5"), QUIET, "core=0 wait=:20@5\n"},
        {"task,wcet_ms,period_ms,DMA wait (us),Mutex\na,4,10,i2c:1000,i2c (2ms)\nb,1,10,,i2c\n",
         QUIET, "wait=i2c:1~1"},
        {PLAIN ",waits,arrivals,wait_times\na,2,10,3;2,0;10,3;0;1\n", QUIET, "W2=0 W3=1"},
        {PLAIN ",waits,isr\na,1,10,2,yes\n", WITHHOLDS, "t.csv:2: waits: a handler cannot wait"},
        {CELL("waits", "2@1"), WITHHOLDS, "below the wcet"},
        {CELL("waits", "spi:2"), WITHHOLDS, "not among the resources"},
        {CELL("waits", "about 2"), WITHHOLDS, "is not a time"},
        {CELL("waits", "for a key"), WARNS, "is not read as waits"});
    EXPECT_TABLES(REFUSED_WITH, {PLAIN ",waits,arrivals,wait_times\na,2,10,3,0,4\n",
                                 "t.csv:2: wait_times: 4 ms is above the wait of \"a\", 3 ms"});
}
END_TEST

#define CHAIN "task,wcet,pmin,burst,deadline,queue,triggered_by\n"

START_TEST(a_queue_is_a_deadline)
{
    EXPECT_DOUBTS(
        {CHAIN "a,1,10,2,100,5\n", QUIET, "C=1 D=20 "}, {CHAIN "a,1,10,,,5\n", QUIET, "C=1 D=10 "},
        {CHAIN "a,1,10,,queue,5\n", QUIET, "C=1 D=50 "},
        {CHAIN "a,1,10,2\nb,1,,,7,4,a\n", QUIET, "D=7 T=0/0 gaps=0..0 O=0 core=0 end_to_end=20"},
        {CHAIN "a,1,10\nb,1,,,queue,4,a\n", QUIET, "D=40 T=0/0 gaps=0..0 O=0 core=0 end_to_end=40"},
        {CHAIN "a,1,10,3,,2\n", WITHHOLDS, "more jobs in one burst"},
        {CHAIN "a,1,10\nb,1,20\nc,1,,,,4,a;b\n", WITHHOLDS, "several sources"},
        {CHAIN "a,1,10\nc,1,5,,,4,a\n", WITHHOLDS, "several sources"},
        {CELL("queue", "rx"), WARNS, "is not read as queue"});
}
END_TEST

START_TEST(triggers_may_be_written_from_either_end)
{
    EXPECT_DOUBTS(
        {PLAIN ",triggers,Woken by\na,1,10,b\nb,1,,,a\nc,1,,,a\n", QUIET,
         "triggers=1 triggers=2\n"},
        {CELL("triggered_by", "timer"), WARNS, "\"timer\" names no task"},
        {CELL("triggered_by", "timer") "b,1,10,a\n", WITHHOLDS, "\"timer\" names no task"},
        {CELL("triggered_by", "b") "b,1,10,a\n", WITHHOLDS, "not read as triggered_by"});
    EXPECT_TABLES(REFUSED_WITH, {CELL("triggered_by", "") "b,1,,A\n",
                                 "t.csv:3: triggered_by: \"A\" names no task"});
}
END_TEST

#define LABELLED "subject," PLAIN ",priority,label_u\n"

START_TEST(labels_split_a_subject_only_where_a_task_would_repeat)
{
    EXPECT_TABLES(WRITTEN_AS,
                  {"subject,label_u," PLAIN "\ns,1,a,1,10\ns,2,b,2,10\ns,2,a,3,20\ns,1,b,4,20\n",
                   LABELLED "s,a,1,10,2,1\ns,b,4,20,1,1\ns,b,2,10,2,2\ns,a,3,20,1,2\n"},
                  {LABELLED "s,a,1,10,2,red\ns,b,1,10,1,blue\n",
                   LABELLED "s,a,1,10,2,red\ns,b,1,10,1,blue\n"});
    EXPECT_TABLES(MODEL_HOLDS,
                  {LABELLED "s,a,1,10,1,red\ns,b,1,10,2,blue\n", "core=0\na periodic"});
    EXPECT_TABLES(REFUSED_WITH,
                  {LABELLED "s,a,1,10,1,1\ns,a,1,10,2,1\n",
                   "t.csv:3: task: \"a\" is there twice: see t.csv:2"},
                  {"subject,fs,order\ns,1,a;b\n",
                   "t.csv:1: this is a front, not a task table; give opam-coevo --pick, which "
                   "writes the tasks with the best priorities"});
}
END_TEST

static void read_into(struct catalog *catalog, const char *text,
                      bool (*read)(struct catalog *, FILE *, const char *, struct error *))
{
    struct error error;
    FILE *file = open_text(text, strlen(text));
    EXPECT(read(catalog, file, "t.csv", &error), "%s", error.message);
    (void)fclose(file);
}

START_TEST(side_files_match_by_subject_and_shared_labels)
{
    struct subject_source source = {.flags = {.given[SETTING_HORIZON] = true, .horizon = {9, 0}}};
    read_into(&source.tasks,
              "subject,task,wcet,pmin,cores,label_u,label_n\ns,a,1,9,4,1,x\ns,a,1,9,4,2,x\n",
              opam_read_tasks);
    read_into(&source.arrivals, "subject,task,arrivals,label_m,label_u\ns,a,7,y,2\ns,a,5,y,1\n",
              opam_read_arrivals);
    read_into(&source.settings, "subject,cores,horizon\nother,3,\ns,2,100\n", opam_read_settings);
    struct retelling told = {0};
    EXPECT(retell_source(&told, &source), "%s", told.error.message);
    ck_assert_str_eq(told.table,
                     "subject,task,wcet,min_interarrival,cores,horizon,sequence,arrivals,label_u,"
                     "label_n\ns,a,1,9,2,9,1,5,1,x\ns,a,1,9,2,9,1,7,2,x\n");
    retelling_free(&told);
    opam_catalog_free(&source.tasks);
    opam_catalog_free(&source.arrivals);
    opam_catalog_free(&source.settings);
}
END_TEST

SUITE("doubts", an_attempt_that_is_not_read_withholds_the_proof,
      cells_that_contradict_the_model_withhold_it, every_other_column_is_named_in_one_line,
      units_are_read_where_they_stand, cells_mean_what_their_authors_meant,
      rows_share_a_thread_or_the_column_is_unread, the_conflict_of_a_thread_travels,
      waits_are_read_or_withhold_the_proof, a_queue_is_a_deadline,
      triggers_may_be_written_from_either_end,
      labels_split_a_subject_only_where_a_task_would_repeat,
      side_files_match_by_subject_and_shared_labels)
