#!/usr/bin/env bats
# Input past a limit is refused before the work starts, and input within them is read in linear time.
# The caps on memory and processor time are far from what either needs, and far below what it would
# take to do the work, to read endless input, or to be quadratic.
# shellcheck disable=SC2154 # `run` sets stderr.
load helpers
load convert

# capped COMMAND...: with 1 GB of memory, unless a sanitiser needs its shadow.
capped() (
    grep -qa -e __asan_init -e __tsan_init "$(command -v "$1")" || ulimit -v 1000000
    ulimit -t 30
    exec "$@"
)

# rows HEADER COUNT FORMAT: each %d is the row's number. A count of 0 never ends.
rows() {
    awk -v header="$1" -v count="$2" -v format="$3" 'BEGIN { print header
        for (i = 1; i <= count || count == 0; i++) printf format "\n", i, i }' 2>/dev/null
}

# endless HEADER TEXT: a row that never ends.
endless() {
    printf '%s' "$1"
    yes "$2" 2>/dev/null | tr -d '\n' 2>/dev/null
}

@test "4,096 tasks are accepted, and one more is refused" {
    rows task,wcet,period 4096 t%d,1,5000 >t.csv
    equal "$(capped opam-sim --by assignment t.csv | cells min_margin)" 904
    echo last,1,5000 >>t.csv
    refuses "t.csv:4098: task: past the limit of 4096 tasks a subject" capped opam-sim t.csv
}

@test "too many tasks refuse their own subject only" {
    rows subject,task,wcet,period 10000 big,t%d,1,5000 >t.csv
    echo small,a,1,10 >>t.csv
    run -2 --separate-stderr capped opam-sim t.csv
    equal "$(cells subject <<<"$output")" small
    contains "$stderr" "limit of 4096 tasks"
}

@test "endless tasks are refused, in arrival tables too" {
    refuses "limit of 4096 tasks" capped opam-sim < <(rows task,wcet,period 0 t%d,1,10)
    refuses "limit of 4096 tasks" capped opam-sim < <(rows subject,task,wcet,period 0 s,t%d,1,10)
    local header=subject,task,wcet,period,sequence,arrivals
    refuses "limit of 4096 tasks" capped opam-sim < <(rows $header 0 s,t%d,1,10,%d,)
    refuses "limit of 4096 tasks" capped opam-sim < <(rows $header 0 s,same,1,10,1,)
}

@test "an endless cell, row or header is refused" {
    refuses "stdin:2: a cell is past the limit of 64 MiB" \
        capped opam-sim < <(endless $'task,wcet,pmin,arrivals\na,1,1,' "$(printf '0;%.0s' {1..500})")
    refuses "stdin:2: a cell is past the limit of 64 MiB" \
        capped opam-sim < <(rows $'task,wcet,period\n"a' 0 "$(printf %01000d 0)")
    refuses "stdin:1: a row is past the limit of 16384 columns" capped opam-sim < <(endless task ,x)
    refuses "a zero byte" capped opam-sim /dev/zero
}

@test "too many cores are refused" {
    table t.csv task,wcet,period,core a,1,10,256
    refuses "t.csv:2: core: 256 is past the limits" capped opam-sim t.csv
    refuses "--cores: " capped opam-sim --cores 257 t.csv
}

@test "a horizon with too many jobs is refused by every command that simulates" {
    table periodic.csv task,wcet,period a,1us,2us
    table free.csv task,wcet,min_interarrival a,1us,2us b,1us,5us
    table listed.csv task,wcet,period,min_interarrival,arrivals a,1us,2us,, b,1us,,5us,1e9
    for command in opam-sim opam-arrivals opam-coevo; do
        for file in periodic.csv free.csv; do
            refuses "limit of 100 million jobs a sequence" capped $command --horizon 1e9 $file
            contains "$stderr" --horizon
        done
    done
    refuses "limit of 100 million jobs a sequence" capped opam-sim listed.csv
    refuses "limit of 100 million jobs a sequence" capped opam-coevo listed.csv
}

@test "triggers that double at each step are refused" {
    awk 'BEGIN { print "task,wcet,period,triggers"; print "first,1,10,a1;b1"
        for (i = 1; i <= 80; i++) {
            next_pair = i < 80 ? "a" (i + 1) ";b" (i + 1) : ""
            print "a" i ",1,," next_pair; print "b" i ",1,," next_pair } }' >t.csv
    for command in opam-sim opam-arrivals opam-coevo; do
        run -2 --separate-stderr capped $command t.csv
        equal "$output" ""
        contains "$stderr" "limit of 100 million jobs a sequence"
    done
}

@test "times that overflow are refused" {
    table t.csv task,wcet,period a,1ns,1e13
    refuses "t.csv:2: period: 10000000000000 ms is past the limit of 2^62 ticks" capped opam-sim t.csv
    table t.csv task,wcet,min_interarrival,arrivals a,1,10,1e19
    refuses "t.csv:2: arrivals: 10000000000000000000 ms is past the limit of 2^62" capped opam-sim t.csv
    table t.csv task,wcet,period,horizon a,3e18,1e18,1e18
    refuses "the last job could end past the limit of 2^62 ticks" capped opam-sim t.csv
}

@test "many columns, in files that differ, are carried along" {
    for name in x y; do
        awk -v name=$name 'BEGIN { printf "task,wcet,period"
            for (i = 0; i < 16000; i++) printf ",c%d", name == "x" ? i : 15999 - i
            for (row = 0; row < 20; row++) {
                printf "\nt%d,1,100", row
                for (i = 0; i < 16000; i++) printf ",%d", i }
            print "" }' >$name.csv
    done
    equal "$(capped opam-arrivals x.csv y.csv | cells c1 | tr ' ' '\n' | uniq | xargs)" "1 15998"
}

@test "many subjects, sequences and arrivals are read" {
    rows subject,task,wcet,period 20000 s%d,a,1,10 >t.csv
    equal "$(capped opam-arrivals t.csv | wc -l)" 20001
    rows task,wcet,min_interarrival,sequence,arrivals 50000 a,1,10,%d,0 >t.csv
    equal "$(capped opam-sim t.csv | cells jobs)" 50000
    table t.csv task,wcet,min_interarrival a,1,10
    rows task,time 200000 a,%d0 >trace.csv
    equal "$(capped opam-sim --arrivals trace.csv t.csv | cells jobs)" 200000
    { printf 'task,arrivals\na,' && seq -s ';' 0 10 4999990; } >lists.csv
    equal "$(capped opam-sim --arrivals lists.csv t.csv | cells jobs)" 500000
}

@test "a workbook cannot expand without end" {
    head -c 135000000 /dev/zero | ods t.ods
    refuses "content.xml unpacks past the limit of 128 MiB" capped opam-convert t.ods
    for repeats in 's/"2"><table:table-cell\([^>]*\)\/>/"9999"><table:table-cell\1 string-value="x"\/>/' \
        's/rows-spanned="2"/rows-spanned="16000000"/'; do
        sed "$repeats" "$SEEDS/ods/content.xml" | ods t.ods
        refuses "past the limit of 4000000 filled cells" capped opam-convert t.ods
    done
    sed "s/<text:s\/>/$(printf '<text:s text:c="1000000"\\/>%.0s' {1..99})/" "$SEEDS/ods/content.xml" | ods t.ods
    refuses "grows past the limit of 64 MiB" capped opam-convert t.ods
    xlsx t.xlsx "T=$(xlsx_row '<c r="ZZZZ1"><v>1</v></c>')"
    refuses "a cell lies past the limit" capped opam-convert t.xlsx
}

@test "a model's size, nesting and expansion have limits, and XML defines no entities" {
    refuses "past the limit of 64 MiB a file" capped opam-convert /dev/zero
    rows '<simulation>' 200 '<a%d>' >deep.xml
    refuses "deep.xml:101: past the limit of 100 levels" capped opam-convert deep.xml
    rows 'Model (a =>' 200 '(' >deep.txt
    refuses "deep.txt:101: past the limit of 100 levels" capped opam-convert deep.txt
    echo '<!DOCTYPE a [<!ENTITY e SYSTEM "deep.txt">]><simulation>&e;</simulation>' >entity.xml
    refuses "a DOCTYPE with definitions is not read" capped opam-convert entity.xml
    rows '' 4097 'BO_ %d f%d: 8 N' >bus.dbc
    refuses "past the limit of 4096 tasks" capped opam-convert --bitrate 1M bus.dbc
    # Each runnable calls the next one twice.
    for ((i = 0; i < 40; i++)); do
        call="<items type='RunnableCall' runnable='r$((i + 1))'/>"
        echo "<runnables name='r$i'><activityGraph>$call$call</activityGraph></runnables>"
    done >runnables
    edited amalthea/plant.amxmi 's/Filter+it/r0/; s/Filter it/r40/; /<swModel>/r runnables'
    refuses "the model expands past the limit of 10000000 steps" capped opam-convert model
}
