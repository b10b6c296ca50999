#!/usr/bin/env bats
# What opam-sim --check and its adversary promise.
# shellcheck disable=SC2154 # `run` sets stderr.
load helpers
load every_command

# worst TASK OPTION...: that task's longest response in t.csv under --check, which may fail.
worst() {
    opam-sim --check "${@:2}" t.csv 2>/dev/null | awk -F, -v task="$1" 'NR == 1 || $2 == task' | cells max_response
}

# fails_with PART OPTION...
fails_with() {
    run -1 --separate-stderr opam-sim --check "${@:2}" t.csv
    contains "$stderr" "$1"
}

# replayed TASK: its longest response in the arrival table that stress writes for t.csv.
replayed() {
    opam-arrivals --method stress t.csv >stress.csv
    opam-sim stress.csv 2>warnings | awk -F, -v task="$1" 'NR == 1 || $2 == task' | cells max_response
    cat warnings
}

@test "it fails where the analysis knows of a miss beyond the horizon" {
    table t.csv task,priority,wcet,period,offset,deadline \
        tick,4,0.01,0.1,0,0.1 a,3,2,1000,0,1000 b,2,2,1001,500,3 log,1,0.1,1000,100,1000
    fails_with '"b" can miss a hard deadline, though no simulated job did'
    equal "$(cells misses <<<"$output")" "0 0 0 0"
    table order.csv order 'tick;b;a;log'
    opam-sim --check --priorities order.csv t.csv
}

@test "listed sequences are judged alone, with a warning if others miss" {
    table t.csv task,priority,wcet,deadline,min_interarrival,arrivals a,2,4,,10,0 b,1,3,5,13,5
    run -0 --separate-stderr opam-sim --check t.csv
    contains "$stderr" 'the listed sequences pass, but in others "b" can miss'
}

@test "a pass without a proof says so on a terminal, and only there" {
    table t.csv task,priority,wcet,period,offset,deadline a,2,4,10,0,4 b,1,4,10,5,4
    run -0 --separate-stderr opam-sim --check t.csv
    equal "$stderr" ""
    run -0 on_terminal opam-sim --check t.csv
    equal "$(grep -c 'not proved' <<<"$output")" 1
    table t.csv task,priority,wcet,period a,2,4,10 b,1,4,10
    run -0 on_terminal opam-sim --check t.csv
    equal "$(grep -c 'not proved' <<<"$output")" 0
}

@test "jitter bunches the jobs of sporadic tasks, but not where phases keep them apart" {
    table t.csv task,priority,wcet,min_interarrival,jitter,deadline hi,2,4,10,5,10 lo,1,5,20,0,10
    fails_with '"lo" misses a hard deadline by 3 ms'
    equal "$(worst hi) $(worst lo) $(replayed lo)" "9 13 13"
    sed -i s/min_interarrival/period/ t.csv
    opam-sim --check t.csv
    equal "$(worst hi) $(worst lo)" "9 9"
}

@test "a coarse tick hides no blocking, unless it is stated" {
    table t.csv task,priority,wcet,period,min_interarrival,deadline,preemptive irq,2,1,,10,1,yes flash,1,1,10,,10,no
    fails_with '"irq" misses a hard deadline by 0.99 ms'
    equal "$(worst irq) $(replayed irq) $(worst irq --tick 1) $(worst irq --tick 0.5)" "1.99 1.99 1 1.5"
}

@test "the finer tick changes nothing in the sampled sequences" {
    table t.csv task,priority,wcet,min_interarrival,jitter,final_region,resources,protocol \
        a,2,2,10,3,,bus:1ms,inherit b,1,5,30,,2,bus:2ms@1ms,
    agree "$(opam-sim --check --by slice --sequence 4 t.csv)" "$(opam-sim --by slice --sequence 4 t.csv)"
}

@test "a holder is released just ahead of a periodic victim" {
    table t.csv task,priority,wcet,period,min_interarrival,deadline,resources,protocol \
        t0,4,1,6,,6,a,ceiling t1,3,1,15,,15,, t2,2,1,20,,7,a, t3,1,5,,24,24,a,
    fails_with '"t2" misses a hard deadline by 1.99 ms'
    equal "$(worst t2 --tick 1) $(replayed t2)" "8 8.99"
    # The default horizon, stated, leaves no room after the periodic tasks next arrive together.
    equal "$(worst t2 --tick 1 --horizon 60)" 7
}

@test "a short section deep in a background job is timed through a fast loop" {
    table t.csv task,type,priority,wcet,period,deadline,resources,protocol,horizon \
        loop,periodic,3,0.018,0.1,,,inherit,200 imu,periodic,2,0.15,2,0.6,spi:50us,, log,background,1,100,,,spi:400us@60ms,,
    fails_with '"imu" misses'
    equal "$(worst imu) $(replayed imu)" "0.67599 0.67599"
    opam-arrivals t.csv | opam-sim --check
}

@test "under inheritance every lower task blocks in turn" {
    table t.csv task,priority,wcet,min_interarrival,resources,protocol 'hi,4,3,100,a:1ms;b:1ms;c:1ms,inherit' \
        x,3,9,110,a:5ms@2ms, y,2,9,120,b:6ms@3ms, z,1,9,130,c:7ms@1ms,
    equal "$(worst hi)" 20.97
}

@test "a job that ends early lets a lower one take its lock" {
    table t.csv task,priority,wcet,bcet,period,offset,deadline,resources,protocol \
        poll,4,0.2,,20,3,7,bus,ceiling ctl,3,2,,20,3,5,, sense,2,3,1,20,0,20,, flash,1,4,,20,0,20,bus,
    fails_with '"ctl" misses a hard deadline by 1.199 ms'
    equal "$(replayed ctl)" 6.199
    opam-arrivals t.csv | opam-sim --check
}

@test "whole bursts arrive together" {
    table t.csv task,priority,wcet,min_interarrival,burst rx,2,1,20,4 app,1,3,30,
    equal "$(worst rx) $(worst app) $(replayed app)" "4 7 7"
}

@test "a background task starves those below it" {
    table t.csv task,type,priority,wcet,period spin,background,2,1, app,periodic,1,1,10
    fails_with '"app" misses'
}

@test "a task is tried as the last of its equals, unless rows decide" {
    table t.csv task,priority,wcet,period fast,2,0.2,1 slow,2,5,20
    fails_with 'in sequence fast, where that task is the last of its equals'
    equal "$(worst fast) $(worst fast --ties fifo) $(worst fast --ties rows)" "5.2 5.2 0.2"
    equal "$(opam-sim --check --by job --sequence fast t.csv 2>/dev/null | head -3 | cells task)" "slow fast"
}

@test "an arrival table lets an equal go first by a moment" {
    table t.csv task,priority,wcet,min_interarrival,ties fast,2,0.2,1,fifo slow,2,5,20,
    equal "$(replayed fast)" 5.199
}

@test "a chain misses its deadline although each task meets its own" {
    table t.csv task,wcet,period,triggers,core,end_to_end a,8,20,b,0, b,8,,,1,10
    fails_with '"b" misses a hard end-to-end deadline by 6 ms'
}

@test "each task of a chain is delayed in turn" {
    table t.csv task,priority,wcet,deadline,min_interarrival,triggers,core,end_to_end \
        x,4,3.1,,70,,0, y,3,4.2,,90,,1, a,2,2,10,100,b,0, b,1,2,7,,,1,11.2
    fails_with '"b" misses a hard end-to-end deadline by 0.1 ms'
    opam-arrivals t.csv | opam-sim --check
}

@test "a chain that returns to its core is worst after jobs that end early" {
    table t.csv task,priority,wcet,bcet,period,triggers,core a,1,3,0,6,b,0 b,2,5,0,,c,1 c,3,2,0,,,0
    equal "$(worst a --tick 0.01) $(worst b --tick 0.01) $(worst c --tick 0.01)" "5 8.99 3.99"
}

@test "jobs that cannot be preempted take every core just ahead of their victim" {
    table t.csv task,priority,wcet,min_interarrival,deadline,preemptive,cores \
        a,3,1,10,50,no,2 b,2,12,100,100,no, c,1,12,100,100,no,
    equal "$(worst a)" 12.99
}

@test "a rate that is rounded to the tick keeps its gaps in an arrival table" {
    table t.csv task,type,priority,wcet,rate_hz,preemptive irq,sporadic,2,1,30,yes flash,sporadic,1,2,7,no
    equal "$(replayed irq)" 2.999
}
