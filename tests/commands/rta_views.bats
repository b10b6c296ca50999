#!/usr/bin/env bats
# What opam-rta tells beyond the bounds: causes, headroom, faults and doubts.
# shellcheck disable=SC2154 # `run` sets $stderr.
load helpers

three_tasks() {
    table t.csv task,priority,wcet,period,deadline,jitter,resources,protocol \
        fast,3,1,4,4,0,,ceiling ctl,2,2,20,"$1",1,bus:1ms, log,1,5,100,100,0,bus:3ms,
}

@test "causes come largest first, with the task and the lock to blame" {
    three_tasks 10
    equal "$(opam-rta --by cause t.csv | grep -e cause -e ^t,ctl)" "subject,task,cause,source,resource,jobs,time,deadline
t,ctl,blocking,log,bus,1,3,10
t,ctl,own,ctl,,1,2,10
t,ctl,preemption,fast,,2,2,10
t,ctl,jitter,ctl,,,1,10"
}

@test "only the time after the worst job's arrival counts" {
    table t.csv task,wcet,period,deadline a,26,70, b,62,100,120
    equal "$(opam-rta --by cause t.csv | cells time)" "26 66 52"
}

@test "spinning names the holder, and a task without a bound has an empty row" {
    table t.csv task,priority,wcet,period,core,resources a,1,4,50,0,q:1ms b,1,4,50,1,q:2ms
    contains "$(opam-rta --by cause --protocol spin t.csv)" t,a,spin,b,q,1,2,50
    contains "$(opam-rta --by cause t.csv)" t,a,blocking,b,q,1,2,50
    table t.csv task,priority,wcet,period b,2,50,50 a,1,4,50
    contains "$(opam-rta --by cause t.csv)" t,a,,,,,,50
}

@test "a no names its largest cause" {
    table t.csv task,priority,wcet,period,deadline hog,2,6,10, victim,1,1,10,5
    contains "$(opam-rta t.csv)" "the largest cause is preemption by hog (6 ms)"
    table t.csv task,priority,wcet,period hog,2,9,10 victim,1,2,10
    contains "$(opam-rta t.csv)" "the largest load is that of hog"
}

@test "headroom tells how far a task may grow, or must shrink, and who gives way" {
    three_tasks 10
    equal "$(opam-rta --by headroom t.csv)" "subject,task,wcet,max_wcet,limited_by
t,fast,1,1,ctl
t,ctl,2,3,ctl
t,log,5,64,log"
    three_tasks 7
    run -1 --separate-stderr opam-rta --by headroom --check t.csv
    equal "$(cells max_wcet <<<"$output")" " 1 "
}

@test "a soft task that delays no hard one may grow without end" {
    table t.csv task,priority,wcet,period,deadline_type a,2,1,10,hard b,1,1,10,soft
    equal "$(opam-rta --by headroom t.csv | cells max_wcet)" "10 inf"
    contains "$(opam-rta --by headroom t.csv | opam-plot --format text)" "1 to any"
}

@test "a spin lock that is held for the whole job grows with it" {
    table t.csv task,priority,wcet,period,deadline,resources a,2,1,10,5, b,1,2,100,100,crit
    equal "$(opam-rta --by headroom --protocol mask t.csv | cells max_wcet)" "3 4"
}

@test "each core has its load and its factor, which the tick does not limit" {
    table t.csv task,priority,wcet,period,core a,2,1,4,0 b,1,2,12,0 c,1,3,7,1
    equal "$(opam-rta --by system t.csv)" "subject,core,tasks,load,max_scale,limited_by
t,0,2,0.416666666667,2.4,b
t,1,1,0.428571428571,2.333,c"
    table t.csv task,priority,wcet,period a,2,1,4 b,1,2,12
    equal "$(opam-rta --by system --cores 2 t.csv | tail -1)" t,,2,0.416666666667,4,a
}

@test "a fault rate adds the chance of a miss, for the subjects that have one" {
    table t.csv subject,task,wcet,period,deadline,fault_rate,fault_cost calm,a,1,10,1,, noisy,a,1,10,1,10,1
    run -0 opam-rta t.csv
    equal "${lines[0]##*,}" miss_probability
    equal "${lines[1]##*,}" ""
    contains "${lines[2]##*,}" 0.00995016625083
}

@test "priorities that are proved only the other way up get a warning, unless the way is stated" {
    table t.csv task,priority,wcet,period fast,1,1,2 slow,2,4,20
    run -0 --separate-stderr opam-rta t.csv
    contains "$stderr" "upside down: they are proved safe with --highest min"
    run -0 --separate-stderr opam-rta --highest max t.csv
    equal "$stderr" ""
    table t.csv task,priority,wcet,period fast,1,1,2 slow,2,14,20
    run -0 --separate-stderr opam-rta t.csv
    equal "$stderr" ""
}

@test "a wait is a cause, and blocking comes again after it" {
    table t.csv task,priority,wcet,period,waits,preemptive a,2,2,50,5ms,yes b,1,3,50,,no
    run -0 opam-rta --by cause --task a t.csv
    equal "$(cells cause <<<"$output")" "blocking wait own"
    equal "$(cells time <<<"$output")" "6 5 2"
}
