#!/usr/bin/env bats
# shellcheck disable=SC2154 # `run` sets $stderr.
load helpers

# expect COLUMN VALUES [OPTION]...: that column of the bounds of t.csv.
expect() {
    equal "$(opam-rta "${@:3}" t.csv | cells "$1")" "$2"
}

inversion() {
    table t.csv task,priority,wcet,period,resources top,4,1,50, hi,3,1,50,bus mid,2,5,50, lo,1,4,50,bus
}

@test "a row has the bound, the margin and the verdict, and a full core is no overload" {
    table t.csv task,wcet,period a,2,4 b,4,8
    run -0 opam-rta --check t.csv
    equal "$output" "subject,task,priority,blocking,response_bound,deadline,margin,schedulable,note,end_to_end_bound
t,a,2,0,2,4,2,yes,,
t,b,1,0,8,8,0,yes,,"
}

@test "a sporadic task may arrive together with a periodic one" {
    table t.csv task,priority,wcet,period,deadline,min_interarrival,max_interarrival \
        tick,2,4,10,,, irq,1,3,,5,13,15
    expect response_bound "4 7"
    expect schedulable "yes no"
}

@test "the first job is not the worst" {
    table t.csv task,wcet,period,deadline a,26,70, b,62,100,120
    expect response_bound "26 118"
    table t.csv task,wcet,min_interarrival,deadline a,26,70, b,62,100,117
    run -1 --separate-stderr opam-rta --check --horizon 100 t.csv
    equal "$stderr" 'opam-rta: t: a hard deadline can be missed by "b"'
}

@test "overload is a miss however long the deadline, but a soft miss passes the check" {
    table t.csv task,wcet,period,deadline a,6,10, b,6,10,30
    expect schedulable "yes no"
    expect response_bound "6 "
    run -1 opam-rta --check t.csv
    contains "$output" overload
    table t.csv task,wcet,period,deadline,deadline_type a,6,10,,hard b,6,10,30,soft
    run -0 opam-rta --check t.csv
}

@test "a plain lock lets the tasks between its users delay the higher one" {
    inversion
    expect response_bound "1 11 7 11"
}

@test "inheritance and ceilings bound the inversion" {
    inversion
    for protocol in inherit ceiling; do
        expect blocking "0 4 4 0" --protocol $protocol
        expect response_bound "1 6 11 11" --protocol $protocol
    done
}

@test "a ceiling blocks once, and inheritance once for each resource" {
    table t.csv task,priority,wcet,period,resources 'hi,4,1,50,x;y' a,3,2,50,x b,2,3,50,x c,1,4,50,y
    expect blocking "4 4 4 0" --protocol ceiling
    expect blocking "7 7 4 0" --protocol inherit
}

@test "a task that cannot be preempted blocks, and makes a plain lock harmless" {
    table t.csv task,priority,wcet,period,preemptive,resources hi,2,2,5,yes,bus lo,1,4,50,no,bus
    expect response_bound "6 6"
    expect schedulable "unknown yes"
}

@test "a shorter job makes another later, and the bound covers that" {
    table t.csv task,priority,wcet,period,offset,deadline,preemptive alarm,3,1,20,3,2,yes sense,2,3,20,0,20,yes flash,1,4,20,0,20,no
    equal "$(opam-sim t.csv | cells max_response)" "1 3 8"
    equal "$(sed 's/^sense,2,3/sense,2,2/' t.csv | opam-sim | cells max_response)" "4 2 6"
    expect response_bound "5 8 8"
}

@test "offsets make a miss uncertain only if they keep the tasks apart" {
    table t.csv task,priority,wcet,period,offset,deadline a,2,2,10,0, b,1,2,10,5,3
    expect schedulable "yes unknown"
    table t.csv task,priority,wcet,period,offset,deadline a,2,2,10,0, b,1,2,15,5,3
    expect schedulable "yes no"
}

@test "a triggered task inherits jitter, but not for a task below the whole chain" {
    table t.csv task,priority,wcet,period,triggers act,4,2,, mid,3,5,50, sense,2,1,10,act low,1,1,50,
    expect response_bound "2 9 6 9"
}

@test "the jobs of a starved trigger overload nobody" {
    table t.csv task,priority,wcet,period,triggers act,3,6,, mid,2,5,10, sense,1,6,10,act
    expect schedulable "unknown unknown no"
}

@test "a lock across bound cores touches its users and the tasks below them" {
    table t.csv task,priority,wcet,period,core,resources \
        top,5,1,50,0, a,4,1,50,0,bus b,3,1,50,1,bus below,2,1,50,0, apart,1,1,50,2,
    expect response_bound "1 3 3 3 1" --protocol inherit
}

@test "with one queue a bound is only sufficient, and overload is certain" {
    table t.csv task,priority,wcet,period,deadline a,4,2,10, b,3,2,10, c,2,3,10,4 d,1,19,10,90
    expect response_bound "2 2 5 " --cores 2
    expect schedulable "yes yes unknown no" --cores 2
}

@test "overlap matters only with one queue, from the first task whose jobs may meet" {
    table t.csv task,priority,wcet,period,deadline a,4,4,10, b,3,4,10, c,2,2,5,20 d,1,1,100,
    expect schedulable "yes yes yes yes" --cores 2
    expect schedulable "yes yes unknown unknown" --cores 2 --overlap
    table t.csv task,wcet,period,deadline a,26,70, b,62,100,120
    expect response_bound "26 118" --overlap
}

@test "a rate's period need not be a whole number of ticks" {
    table t.csv task,priority,wcet,rate_hz a,2,300,3 b,1,100,1
    expect response_bound "300 1000"
}

@test "a full core with a huge hyperperiod gets a closed-form bound" {
    table t.csv task,wcet,period,deadline \
        a,1000000007,3000000021, b,1000000009,3000000027, c,1000000021,3000000063,30000000000
    expect response_bound "1000000007 2000000016 7000000095"
}

@test "a long backlog of short jobs is not followed one by one" {
    table t.csv task,priority,wcet,period,deadline a,2,1e15,1e16, b,1,1,2,2e15
    run -0 opam-rta --check t.csv
    equal "$(cells response_bound <<<"$output")" "1000000000000000 1000000000000001"
}

@test "a thousand tasks are answered, on one core and on eight" {
    equal "$(opam-gen --tasks 1000 --utilization 0.6 | opam-rta | grep -c ',yes,,$')" 1000
    equal "$(opam-gen --tasks 1000 --utilization 3 --cores 8 | opam-rta | grep -c ',yes,,$')" 1000
}

@test "names stay text in the task and in the note" {
    # shellcheck disable=SC2016
    table t.csv task,priority,wcet,period,resources '"=a ""$(b)"", <c>",2,7,10,' lo,1,6,10,
    run -0 opam-rta t.csv
    # shellcheck disable=SC2016
    contains "${lines[1]}" 't,"'\''=a ""$(b)"", <c>",2,'
    # shellcheck disable=SC2016
    contains "${lines[2]}" 'the largest load is that of =a ""$(b)"", <c>"'
}

@test "a refused subject does not stop the others" {
    table t.csv subject,task,wcet,period x,a,0,10 y,a,1,10
    run -2 --separate-stderr opam-rta t.csv
    equal "$(cells subject <<<"$output")" y
    contains "$stderr" "t.csv:2: wcet"
}

@test "the example in opam-kernels(7) is proved safe" {
    sed -n '/^task,/,/^\.Ed/{/^\.Ed/q;p;}' "$ROOT/man/opam-kernels.7" >t.csv
    opam-rta --check --strict t.csv
}

@test "a proof on a shared queue holds between ticks, unless the tick is stated" {
    table t.csv task,priority,wcet,min_interarrival,deadline,cores a,4,1,20,20,2 b,3,1,20,20, c,2,1,20,20, d,1,1,20,2,
    run -1 opam-rta --check t.csv
    run -0 --separate-stderr opam-rta --check --tick 1 t.csv
    equal "$stderr" ""
    run -1 opam-rta --check --tick 0.01 t.csv
    run -1 opam-sim --check t.csv
}
