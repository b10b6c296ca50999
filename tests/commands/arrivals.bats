#!/usr/bin/env bats
# shellcheck disable=SC2154 # `run` sets stderr.
load helpers

irq() {
    table t.csv task,priority,wcet,deadline,period,min_interarrival,max_interarrival tick,2,4,,10,, irq,1,3,5,,13,15
}

@test "adaptive starts with the two extremes, and spreads the rest" {
    irq
    equal "$(opam-arrivals --horizon 30 --count 3 t.csv | grep -v tick | cells arrivals)" "13;26 15;30 14;28"
    equal "$(opam-arrivals --horizon 30 --method min t.csv | cells arrivals)" " 13;26"
    equal "$(opam-arrivals --horizon 30 --method max t.csv | cells arrivals)" " 15;30"
}

@test "the other commands default to the same sequences" {
    for example in "$EXAMPLES"/*.csv; do
        agree "$(opam-arrivals --seed 5 "$example" | opam-sim --by job)" "$(opam-sim --seed 5 --by job "$example")"
    done
}

@test "a system without free arrivals has one sequence" {
    table t.csv task,wcet,period a,1,4
    for method in adaptive random worst; do
        equal "$(opam-arrivals --method "$method" t.csv | cells sequence)" 1
    done
}

@test "every method's gaps are in range, and depend on the seed" {
    for method in adaptive random worst stress; do
        opam-arrivals --method "$method" --cycles 50 "$EXAMPLES/pump.csv" >one.csv
        opam-arrivals --method "$method" --cycles 50 --seed 2 "$EXAMPLES/pump.csv" >two.csv
        run -1 cmp -s one.csv two.csv
        equal "$(opam-sim one.csv 2>&1 >/dev/null)" ""
    done
}

@test "worst costs more than random" {
    for method in worst random; do
        opam-arrivals --method "$method" --count 6 --cycles 200 "$EXAMPLES/drone.csv" >"$method.csv"
    done
    equal "$(cut -d, -f11 worst.csv | uniq | xargs)" "sequence 1 2 3 4 5 6"
    opam-sim --by assignment worst.csv | cells fs >scores
    opam-sim --by assignment random.csv | cells fs >>scores
    awk 'NR == 1 { worst = $1 } END { exit !(worst < $1) }' scores
}

@test "stress names a sequence after each task, and finds the hidden miss" {
    irq
    opam-arrivals --method stress t.csv >stress.csv
    equal "$(cells sequence <stress.csv)" "tick tick irq irq"
    equal "$(opam-sim --sequence irq stress.csv | cells max_response)" "4 7"
}

@test "stress lets a lower task take its lock first" {
    table t.csv task,priority,wcet,min_interarrival,resources hi,3,1,50,bus mid,2,5,60, lo,1,4,70,bus
    equal "$(opam-arrivals --method stress t.csv | opam-sim --sequence hi | cells max_response | cut -d' ' -f1)" 9.99
    equal "$(opam-arrivals --method stress --tick 1 t.csv | opam-sim --sequence hi | cells max_response | cut -d' ' -f1)" 9
}

@test "min delays each first job and brings whole bursts, and max does neither" {
    table t.csv task,wcet,period,min_interarrival,jitter,burst,horizon tick,1,10,,2,,20 rx,1,,10,3,2,
    opam-arrivals --method min t.csv >min.csv
    equal "$(cells arrivals <min.csv),$(cells delays <min.csv)" " 10;10;20;20,2 3"
    opam-arrivals --method max t.csv >max.csv
    equal "$(cells arrivals <max.csv),$(cells delays <max.csv)" " 20, "
    agree "$(opam-arrivals --count 2 t.csv | cells delays)" "2 3  "
}

@test "jitter alone makes sequences differ, and they are read back as they were drawn" {
    table t.csv task,type,wcet,period,jitter,triggers,horizon a,periodic,1,10,4,b,100 b,,1,,3,, idle,background,5,,,,
    for method in adaptive random worst; do
        opam-arrivals --method "$method" --count 4 --cycles 20 t.csv >drawn.csv
        (($(grep ,a, drawn.csv | sed 's/.*,//' | sort -u | wc -l) > 1))
        run -0 --separate-stderr opam-sim drawn.csv
        equal "$(cells jobs <<<"$output")$stderr" "44 44 0"
    done
    agree "$(opam-arrivals t.csv | opam-sim --by job)" "$(opam-sim --by job t.csv)"
}

@test "too many delays are refused before they are drawn" {
    table t.csv task,wcet,period,jitter a,1,10,4
    refuses "limit of 100 million jobs" opam-sim --horizon 1e13 t.csv
    refuses "limit of 100 million jobs" opam-arrivals --horizon 1e13 t.csv
}

@test "many subjects give the same table on any number of threads, with their labels" {
    opam-gen -n 4 -u 0.5,0.6 --count 15 --horizon 50 --waits 0.1 >tasks.csv
    for method in adaptive stress; do
        agree "$(opam-arrivals -m "$method" -j 1 tasks.csv)" "$(opam-arrivals -m "$method" -j 3 tasks.csv)"
    done
    equal "$(opam-arrivals -m max tasks.csv | cells label_u)" "$(cells label_u <tasks.csv)"
}

@test "stress skips a wait, so that two jobs come closer together" {
    table tasks.csv task,priority,wcet,period,min_interarrival,waits,tick h,2,4,11,,6ms@0ms,1 l,1,2,,100,,1
    equal "$(opam-arrivals -m stress tasks.csv | opam-sim | cells max_response)" "10 10"
}
