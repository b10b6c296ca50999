#!/usr/bin/env bats
# Doubts that follow from the model, and what every command makes of them.
# shellcheck disable=SC2154,SC2086 # `run` sets variables, and a command is several words.

load helpers

# withheld WORDS [FLAG...]: no command proves t.csv, and the note says why.
withheld() {
    run -1 --separate-stderr opam-rta --check "${@:2}" t.csv
    [[ $(cells schedulable <<<"$output") != *yes* ]]
    contains "$output" "$1"
    contains "$stderr" "$1"
    equal "$(opam-rta --by subject "${@:2}" t.csv | cells schedulable)" unknown
    equal "$(opam-rta --by system "${@:2}" t.csv | cells max_scale)" ""
    run -1 opam-sim --check "${@:2}" t.csv
    run -0 opam-sim "${@:2}" t.csv
}

# warns WORDS [FLAG...]: t.csv is proved, but not under --strict.
warns() {
    run -0 --separate-stderr opam-rta --check "${@:2}" t.csv
    contains "$stderr" "$1"
    run -1 opam-rta --strict "${@:2}" t.csv
    run -0 --separate-stderr opam-sim --check "${@:2}" t.csv
    contains "$stderr" "$1"
}

quiet() {
    opam-rta --check --strict "$@" t.csv
}

@test "a number that the kernel cannot have withholds the proof, until a proposal mends it" {
    table t.csv task,priority,wcet,period a,100,1,10 b,0,1,20
    withheld "Linux has none above 99" --kernel linux
    withheld "RTEMS has none below 1" --kernel rtems
    quiet --kernel freertos
    opam-assign --kernel linux --method dm --check t.csv
}

@test "Zephyr's default range only warns, and levels settle it" {
    table t.csv task,priority,wcet,period,kernel a,1,1,10,zephyr b,20,1,20,
    warns "by default Zephyr has only -16 to 14"
    quiet --levels 0..31
}

@test "two frames with one identifier withhold the proof" {
    table t.csv task,priority,wcet,period,kernel a,7,1,10,can b,7,1,20,
    withheld "have one identifier"
    opam-coevo --cycles 5 t.csv >front.csv
    contains "$(opam-sim --by assignment --priorities front.csv t.csv | cells verdict)" proved
}

@test "a handler may take a lock that can block only where the kernel allows it" {
    table t.csv task,isr,priority,wcet,period,resources h,yes,1,1,10,m a,no,1,1,20,m
    withheld "give it the protocol mask" --kernel freertos
    quiet --kernel freertos --protocol mask
    quiet --kernel osek
    run -1 opam-assign --kernel zephyr --check t.csv
    [[ $(opam-coevo --kernel zephyr --cycles 5 t.csv | cells verdict) != *proved* ]]
}

@test "a handler above the limit may neither lock nor wake" {
    table t.csv task,isr,priority,wcet,period,triggers,kernel h,yes,2,1,10,a,freertos a,no,1,1,,,
    withheld "may not wake a task" --isr-limit 5
    quiet --isr-limit 2
    table t.csv task,isr,priority,wcet,period,resources,protocol,kernel h,yes,2,1,10,m,mask,freertos a,no,1,1,20,m,,
    withheld "may not take a lock" --isr-limit 5
}

@test "a direction of handlers that only the kernel gives warns, if it matters" {
    table t.csv task,isr,priority,wcet,period,deadline,kernel g,yes,1,1,10,2,freertos h,yes,3,4,10,10,
    warns "state it with --isr-highest"
    quiet --isr-highest min
    table t.csv task,isr,priority,wcet,period,kernel g,yes,1,1,10,freertos h,yes,3,4,10,
    quiet
}

@test "a priority outside the levels warns, unless it is fixed" {
    table t.csv task,priority,wcet,period,levels a,7,1,10,1..5 b,5,1,20,
    warns '"a" has the priority 7, outside the levels'
    table t.csv task,priority,wcet,period,levels,fixed a,7,1,10,1..5,yes b,5,1,20,,
    quiet
}

@test "a period between two of the kernel's ticks warns" {
    table t.csv task,priority,wcet,period a,2,1,15 b,1,1,30
    warns "no multiple of the kernel's tick" --kernel-tick 10ms
    quiet --kernel-tick 0.3
}

@test "a job that can arrive before the last has ended warns where the kernel holds only one" {
    table t.csv task,priority,wcet,period,deadline a,2,6,10,10 b,1,5,14,28
    warns "several activations" --kernel osek
    quiet --kernel freertos
    table t.csv task,isr,priority,wcet,period,deadline,isr_highest a,yes,2,6,10,10,max b,yes,1,5,14,28,
    warns "raised again while it is still pending" --kernel freertos
    quiet
    table t.csv task,priority,wcet,period,triggers,deadline a,3,1,10,c, b,2,1,10,c, c,1,1,,,10
    warns '"c" can be activated again' --kernel osek
}

@test "Linux warns of its throttle, and of a handler that is numbered as a thread" {
    table t.csv task,priority,wcet,period,kernel a,80,0.97,1,linux
    warns "a load of 0.97"
    table t.csv task,isr,priority,wcet,period,kernel h,yes,50,1,10,linux a,no,80,1,10,
    warns "threaded interrupt"
}

@test "a note says that a triggered task's own period counts too" {
    table t.csv task,wcet,period,triggers a,1,100,b b,1,10,
    contains "$(opam-rta t.csv | cells note)" "and also one every 10 ms"
}

@test "every command that proves or proposes says that priorities look upside down" {
    table t.csv task,priority,wcet,period a,0,2,5 b,1,8,100
    for command in opam-rta "opam-sim --check" "opam-assign -m repair" "opam-coevo --pick --cycles 5"; do
        contains "$($command t.csv 2>&1)" "proved safe with --highest min"
        [[ $($command --highest max t.csv 2>&1) != *upside* ]]
    done
}

@test "the examples and generated systems pass --strict" {
    for file in "$BATS_TEST_DIRNAME"/../../examples/{braking,drone,printer,pump}.csv; do
        opam-rta --strict "$file"
    done
    opam-gen --count 20 | opam-rta --strict
}
