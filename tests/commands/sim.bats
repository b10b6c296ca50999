#!/usr/bin/env bats
# shellcheck disable=SC2154 # `run` sets stderr.
load helpers

# finishes TASK OPTION...: when that task's jobs finish, for t.csv.
finishes() {
    opam-sim --by job "${@:2}" t.csv 2>/dev/null | awk -F, -v task="$1" 'NR == 1 || $3 == task' | cells finish
}

@test "a system that is exactly full misses nothing" {
    table t.csv task,priority,wcet,period a,2,2,4 b,1,4,8
    equal "$(finishes b --horizon 8)" "8 14"
    run -0 opam-sim --horizon 8 --check t.csv
    equal "$output" "subject,task,priority,jobs,misses,min_margin,median_margin,mean_margin,max_margin,max_response
t,a,2,3,0,2,2,2,2,2
t,b,1,2,0,0,1,1,2,8"
}

@test "a backlog runs one job at a time, unless they may overlap" {
    table t.csv task,wcet,deadline,min_interarrival,max_interarrival,arrivals 'a,5,20,1,9,0;2;3'
    equal "$(finishes a --cores 2)" "5 10 15"
    equal "$(finishes a --cores 2 --overlap)" "5 7 10"
}

@test "a chain never runs early" {
    table t.csv task,priority,wcet,min_interarrival,triggers,arrivals c,3,1,,, b,2,3,,c, a,1,2,50,b,0
    opam-sim --cores 2 --by job t.csv >jobs.csv
    equal "$(cells task <jobs.csv) $(cells start <jobs.csv) $(cells finish <jobs.csv)" "a b c 0 2 5 2 5 6"
}

@test "an arrival that displaces nobody cuts no slice" {
    table t.csv task,priority,wcet,min_interarrival,arrivals a,2,5,50,0 b,1,1,50,2
    equal "$(opam-sim --by slice t.csv)" "subject,sequence,task,job,state,core,start,end,arrival,deadline,resource,rank
t,1,a,1,running,0,0,5,0,50,,1
t,1,b,1,running,0,5,6,2,52,,2"
}

@test "inversion lasts as long as the protocol lets it" {
    table t.csv task,priority,wcet,min_interarrival,resources,arrivals hi,3,1,50,bus,2 mid,2,5,50,,1 lo,1,4,50,bus,0
    equal "$(finishes hi) $(finishes hi --protocol inherit) $(finishes hi --protocol ceiling)" "10 6 5"
    equal "$(opam-sim --by slice t.csv | grep blocked)" "t,1,hi,1,blocked,,2,9,2,52,bus,1"
}

@test "a job that is not preemptive runs to its end" {
    table t.csv task,priority,wcet,min_interarrival,preemptive,arrivals hi,2,2,50,,1 lo,1,4,50,no,0
    equal "$(finishes hi)" 6
}

@test "a bound task waits for its own core" {
    table t.csv task,priority,wcet,period,core a,3,2,9,1 b,2,2,9,1 c,1,2,9,0
    equal "$(finishes b --horizon 0) $(finishes c --horizon 0)" "4 2"
}

@test "overlapping jobs lose their hold" {
    table t.csv task,priority,wcet,deadline,min_interarrival,resources,arrivals hi,2,2,9,1,bus,2 'lo,1,3,9,1,bus,0;1'
    equal "$(finishes hi --cores 2 --overlap), $(finishes lo --cores 2 --overlap)" "5, 3 6"
}

@test "--check finds a miss that the adaptive sequences hide" {
    table t.csv task,priority,wcet,deadline,period,min_interarrival,max_interarrival tick,2,4,,10,, irq,1,3,5,,13,15
    opam-arrivals t.csv | opam-sim --check
    run -1 --separate-stderr opam-sim --check --highest max t.csv
    equal "$(cells max_response <<<"$output")" "4 7"
    equal "$stderr" 'opam-sim: t: "irq" misses a hard deadline by 2 ms: job 1, arriving at 0 in sequence tick'
}

@test "the first job is not the worst" {
    table t.csv task,priority,wcet,deadline,period a,2,26,,70 b,1,62,120,100
    equal "$(finishes b | cut -d' ' -f1) $(opam-sim t.csv | cells max_response)" "114 26 118"
}

@test "the default horizon covers the busy period" {
    table t.csv task,priority,wcet,deadline,min_interarrival a,2,26,,70 b,1,62,117,100
    run -1 opam-sim --check t.csv
    contains "$output" '"b" misses a hard deadline by 1 ms'
}

@test "overload fails --check before any deadline is missed" {
    table t.csv task,priority,wcet,deadline,period a,2,6,,10 b,1,6,30,10
    run -1 --separate-stderr opam-sim --check t.csv
    equal "$(cells misses <<<"$output")" "0 0"
    contains "$stderr" "warning: t: overloaded"
    contains "$stderr" '"b" and the tasks above it ask for more'
}

@test "soft misses and starved soft tasks pass --check" {
    table t.csv task,priority,wcet,period,deadline_type a,2,6,10,hard b,1,6,10,soft
    run -0 --separate-stderr opam-sim --check t.csv
    equal "$(cells misses <<<"$output")" "0 2"
}

@test "types are summed, and a task without jobs has no figures" {
    table t.csv task,type,wcet,period,arrivals p,periodic,1,4, a,aperiodic,1,9, s,sporadic,2,9,0
    equal "$(opam-sim --by type --horizon 0 t.csv)" "subject,type,jobs,misses,min_margin,median_margin,mean_margin,max_margin,max_response
t,periodic,1,0,3,3,3,3,1
t,sporadic,1,0,6,6,6,6,3
t,aperiodic,0,0,,,,,
t,all,2,0,3,4.5,4.5,6,3"
}

@test "--priorities repeats a front's figures, and labels the other views" {
    opam-coevo --method memetic,opam --runs 2 --cycles 30 "$EXAMPLES/drone.csv" >front.csv
    opam-sim --by assignment --priorities front.csv "$EXAMPLES/drone.csv" | diff - front.csv
    table t.csv task,priority,wcet,period a,20,2,4 b,10,1,4
    table order.csv order 'b;a'
    equal "$(opam-sim --priorities order.csv t.csv | cut -d, -f1-6,9)" "subject,method,run,solution,task,priority,min_margin
t,listed,1,1,a,10,1
t,listed,1,1,b,20,3"
}

@test "--sequence keeps one, and refuses one that is not there" {
    equal "$(opam-sim --by job --sequence 7 "$EXAMPLES/drone.csv" | cut -d, -f2 | uniq | xargs)" "sequence 7"
    refuses 'none is named "x"' opam-sim --sequence x "$EXAMPLES/drone.csv"
}

@test "the time taken does not depend on the ticks" {
    table t.csv task,wcet,period a,1ns,1000s b,700s,2000s
    equal "$(opam-sim t.csv | cells max_response)" "0.000001 700000.000001"
}

@test "--check refuses times that only its own sequences would overflow" {
    table t.csv task,wcet,min_interarrival a,4e18,4e18 b,4e18,4e18 c,4e18,4e18
    refuses "limit of 2^62 ticks" opam-sim --check --horizon 5 t.csv
}

@test "every view counts from the arrival, and the job view shows the release" {
    table t.csv task,priority,wcet,bcet,min_interarrival,jitter,burst,switch_cost,arrivals,delays,executions \
        'rx,2,2,1,20,3,2,0.5,0;0,3;1,2;1' app,1,4,,20,,,,1,,
    equal "$(opam-sim --by job t.csv)" "subject,sequence,task,job,arrival,start,finish,deadline,margin,release
t,1,rx,1,0,3,6,20,14,3
t,1,rx,2,0,6,8,20,12,3
t,1,app,1,1,1,11,21,10,1"
    equal "$(opam-sim t.csv | cells max_response), $(opam-sim --by type t.csv | cells min_margin)" "8 10, 10 10"
    equal "$(opam-sim --by assignment t.csv | cells min_margin)" 10
}

@test "a slice names the lock that a job spins or is blocked for" {
    table t.csv task,priority,wcet,min_interarrival,core,resources,arrivals hi,2,3,50,0,bus:1ms@1ms,0 lo,1,4,50,1,bus:3ms,0
    equal "$(opam-sim --by slice --protocol spin t.csv | grep ,hi, | cut -d, -f5-8,11,12 | xargs)" \
        "running,0,0,1,,1 spinning,0,1,3,bus,1 running,0,3,5,,1"
    equal "$(opam-sim --by slice --protocol inherit t.csv | grep blocked | cut -d, -f3,5-8,11)" "hi,blocked,,1,3,bus"
}

@test "a handler ranks first, and a background job has no margin" {
    table t.csv task,type,isr,priority,wcet,min_interarrival,arrivals idle,background,,1,9,,0 app,sporadic,,5,2,20,1 uart,sporadic,yes,1,1,20,2
    equal "$(opam-sim --by slice t.csv | cut -d, -f3,7,8,10,12 | tail -n +2 | xargs)" \
        "idle,0,1,,3 app,1,2,21,2 uart,2,3,22,1 app,3,4,21,2 idle,4,12,,3"
    equal "$(opam-sim t.csv | grep idle)" t,idle,1,1,0,,,,,12
    equal "$(opam-sim --by job t.csv | grep idle)" t,1,idle,1,0,0,12,,,0
    equal "$(opam-sim --by type t.csv | cut -d, -f2,3,5 | tail -n +2 | xargs)" "sporadic,2,17 background,1, all,2,17"
    equal "$(opam-sim --by assignment t.csv | cells min_margin)" 17
}

@test "a job's deadline is the sooner of its own and its chain's" {
    table t.csv task,wcet,deadline,min_interarrival,jitter,triggers,end_to_end,arrivals,delays 'a,2,,20,5,b,,0;20,0;5' b,1,4,,,,9,,
    equal "$(opam-sim --by job t.csv | grep ,b, | cut -d, -f5,8,9 | xargs)" "2,6,3 27,29,1"
}
