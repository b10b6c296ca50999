#!/usr/bin/env bats
# shellcheck disable=SC2154 # `run` sets stderr.
load helpers

@test "the search cures the examples" {
    for example in drone braking; do
        run -1 opam-sim --check "$EXAMPLES/$example.csv"
        opam-coevo --pick --cycles 100 "$EXAMPLES/$example.csv" | opam-sim --check
    done
}

@test "--pick keeps the table, and reuses its priority numbers" {
    table t.csv task,priority,wcet,deadline,period,note a,70,52,110,100,x b,30,52,154,140,y
    equal "$(opam-arrivals --cores 1 t.csv | opam-coevo --pick)" "subject,task,priority,wcet,deadline,period,note,cores
t,a,30,52,110,100,x,1
t,b,70,52,154,140,y,1"
}

@test "the bytes depend neither on threads nor on vectors" {
    search=(opam-coevo --method 'memetic,opam,rs,seq' --allow-misses --cycles 40 "$EXAMPLES"/*.csv)
    "${search[@]}" --threads 1 >expected.csv
    equal "$(cells method <expected.csv | tr ' ' '\n' | sort -u | xargs)" "memetic opam rs seq"
    "${search[@]}" --threads 5 | cmp - expected.csv
    for vectors in avx2 portable none; do
        OPAM_VECTORS=$vectors "${search[@]}" --threads 2 | cmp - expected.csv
    done
}

@test "runs made apart can be joined" {
    search=(opam-coevo --method opam --cycles 20 "$EXAMPLES/braking.csv")
    "${search[@]}" --runs 3 --run 4 >together.csv
    for run in 4 5 6; do "${search[@]}" --run "$run" | tail -n +2; done | diff - <(tail -n +2 together.csv)
    equal "$(grep ,yes, together.csv | cut -d, -f3 | xargs)" "4 5 6"
}

@test "a front holds at most --population rows" {
    opam-gen --cores 2 --utilization 1.2 --scale 500 --period-max 100 >t.csv
    equal "$(opam-coevo --method opam --population 3 --cycles 100 t.csv | cells solution)" "1 2 3"
}

@test "the attack changes an answer that only the test sequences would pass" {
    # The analysis ignores the offset that keeps x and y apart, so no order is proved.
    table t.csv task,type,priority,wcet,deadline,period,min_interarrival,max_interarrival,offset \
        tick,periodic,2,4,,10,,, irq,aperiodic,1,3,5,,13,15, log,periodic,0,1,30,30,,, \
        x,periodic,4,0.1,0.1,10,,,0 y,periodic,3,0.1,0.1,10,,,5
    opam-coevo --horizon 15 --allow-misses t.csv | grep -q 'tick;log;irq'
    opam-coevo --horizon 15 --worst worst.csv t.csv >front.csv
    run -1 grep 'tick;.*irq' front.csv
    contains "$(cells sequence <worst.csv)" attack1
    opam-sim --horizon 15 --check --priorities front.csv t.csv
}

@test "when no order is safe it answers, and says so" {
    table t.csv task,wcet,deadline,min_interarrival a,3,4,20 b,3,4,21
    run -0 --separate-stderr opam-coevo t.csv
    equal "$(cells picked <<<"$output")" yes
    contains "$stderr" 'warning: t: no order found avoids every hard miss'
}

@test "above binds every method, and a contradiction names its cycle" {
    table t.csv task,wcet,period,above fast,1,4, slow,2,50,fast other,1,20,
    equal "$(opam-coevo --method memetic,opam,rs,seq --cycles 20 t.csv 2>/dev/null | grep -c 'slow;.*fast')" 4
    table t.csv task,wcet,period,above a,1,9,b b,1,9,c c,1,9,a
    refuses "t.csv:4: above: no order can meet the cycle a > b > c > a" opam-coevo t.csv
}

@test "--worst is an arrival table, and --stats counts the work" {
    opam-coevo --method opam,seq --cycles 100 --worst worst.csv --stats stats.csv "$EXAMPLES/drone.csv" >/dev/null
    equal "$(opam-sim --by job worst.csv | cut -d, -f2 | uniq | sed -n '2p;$p' | xargs)" "opam-1-1 seq-1-10"
    equal "$(head -1 stats.csv) $(cells cycles <stats.csv)" "subject,method,run,cycles,simulations,seconds,peak_kb 100 100"
    cells simulations <stats.csv | awk '{ exit !($1 > 10000 && $1 < 15000 && $2 > 10000 && $2 < 12000) }'
}

@test "--time-limit ends each run with an answer" {
    opam-coevo --method memetic,opam,seq --cycles 1e9 --time-limit 0.1 "$EXAMPLES/braking.csv" >front.csv
    equal "$(grep -c ,yes, front.csv)" 3
}

@test "an interrupt writes the best so far, and loses no subject" {
    env --default-signal opam-coevo --pick --threads 1 --cycles 1e9 --progress \
        "$EXAMPLES"/{drone,pump}.csv -o best.csv 2>log 3>&- &
    until grep -q left log; do kill -0 $! && sleep 0.05 || return; done
    kill -INT $!
    wait $! || equal $? 130
    contains "$(cat log)" "pump: interrupted before its search"
    equal "$(opam-sim --by assignment best.csv | cells hard_misses)" "0 0"
}

@test "a refused subject does not stop the others" {
    table t.csv subject,task,wcet,period one,a,1,4 two,a,0,4 three,a,1,4
    run -2 --separate-stderr opam-coevo t.csv
    equal "$(cells subject <<<"$output")" "one three"
    equal "$stderr" "opam-coevo: t.csv:3: wcet: must be above 0"
}

@test "a single task, a population of one and no cycles are all answered" {
    table t.csv task,wcet,min_interarrival a,1,4
    for flags in "--population 1 --cycles 5" "--cycles 0"; do
        read -ra words <<<"$flags"
        equal "$(opam-coevo --method memetic,opam,rs,seq "${words[@]}" t.csv | cells order)" "a a a a"
    done
}

@test "bad flags are refused" {
    refuses '"best" is not memetic, opam, rs, seq or exact' opam-coevo --method opam,best
    refuses "opam is there twice" opam-coevo --method opam,opam
    refuses "--mutation" opam-coevo --mutation 2
    refuses "two tables cannot go to one place" opam-coevo -o x.csv --stats ./x.csv "$EXAMPLES/pump.csv"
    refuses "two tables cannot go to one place" opam-coevo --worst - "$EXAMPLES/pump.csv"
    [[ ! -e x.csv ]]
}

@test "the pick keeps a proof that the test sequences do not need" {
    table t.csv task,priority,wcet,period,offset,deadline,resources,protocol \
        ctl,4,2,20,3,5,,ceiling poll,3,0.2,20,3,7,bus, sense,2,3,20,0,20,, flash,1,4,20,0,20,bus,
    opam-coevo --pick t.csv | opam-rta --check
    opam-coevo --pick --time-limit 0.001 t.csv | opam-rta --check
    equal "$(opam-coevo t.csv | cells verdict)" proved
}

@test "a safe order is found although the test sequences show no miss" {
    table t.csv task,priority,wcet,period,offset,deadline tick,4,0.01,0.1,0,0.1 a,3,2,1000,0,1000 \
        b,2,2,1001,500,3 log,1,0.1,1000,100,1000
    opam-coevo --pick t.csv | opam-rta --check
    opam-coevo t.csv | cells order | grep -q 'b;.*a'
}

@test "handlers, signs and the numbers of separate cores stay" {
    table t.csv task,type,priority,wcet,period uart,interrupt,2,1,100 loop,periodic,1,1,2
    equal "$(opam-coevo --method memetic,exact,opam,rs,seq --cycles 20 t.csv | cells order)" "$(printf 'uart;loop %.0s' 1 2 3 4)uart;loop"
    table t.csv task,priority,wcet,period,kernel bt,-8,0.3,7.5,zephyr wq,-1,0.5,50, app,5,2,20, log,5,1,100,
    [[ $(opam-coevo --pick t.csv | cells priority) =~ ^-[0-9]+\ -[0-9]+\ [0-9]+\ [0-9]+$ ]]
    table t.csv task,priority,wcet,period,core a,20,1,5,0 b,10,1,10,0 c,20,1,5,1 d,10,1,10,1
    run -0 --separate-stderr opam-coevo --pick t.csv
    equal "$(cells priority <<<"$output") $stderr" "20 10 20 10 "
}

@test "with few levels a front lists the numbers, and is read back with them" {
    opam-coevo --levels 1..4 --cycles 100 "$EXAMPLES/drone.csv" >front.csv
    equal "$(head -1 front.csv | cut -d, -f12-)" order,verdict,priorities
    equal "$(cells priorities <front.csv | tr '; ' '\n' | sort -u | xargs)" "1 2 3 4"
    opam-sim --levels 1..4 --by assignment --priorities front.csv "$EXAMPLES/drone.csv" | diff - front.csv
    opam-assign --levels 1..4 --from front.csv "$EXAMPLES/drone.csv" >taken.csv
    opam-coevo --levels 1..4 --cycles 100 --pick "$EXAMPLES/drone.csv" | diff - taken.csv
    table t.csv task,wcet,period a,1,4 b,1,5
    table f.csv order,priorities 'a;b,1;2'
    refuses 'f.csv:2: priorities: "b" is above "a" here' opam-sim --priorities f.csv t.csv
    table f.csv order,priorities 'a;b,1'
    refuses 'lists 1 numbers for 2 tasks' opam-sim --priorities f.csv t.csv
}

@test "a listed proof is checked again, and a thread above a handler is repaired" {
    table t.csv task,wcet,period,offset,deadline a,2,10,0,3 b,2,11,5,3
    table f.csv order,verdict 'a;b,proved'
    equal "$(opam-sim --horizon 10 --by assignment --priorities f.csv t.csv | cells verdict)" untested
    table t.csv task,type,wcet,period a,periodic,1,10 b,interrupt,1,10
    run -0 --separate-stderr opam-sim --by assignment --priorities f.csv t.csv
    equal "$(cells order <<<"$output")" "b;a"
    contains "$stderr" "a thread above an interrupt handler"
}

@test "verdicts tell a proof, a miss, an attack and no test apart" {
    table t.csv task,wcet,period,resources a,1,10,bus b,1,20, c,1,40,bus
    equal "$(opam-coevo --method memetic,opam --protocol ceiling t.csv | cells verdict)" "proved untested"
    table t.csv task,wcet,period,offset,deadline a,2,10,0,2 b,2,10,5,2
    equal "$(opam-coevo t.csv | cells verdict)" attacked
    table t.csv task,wcet,period,deadline a,2,10,2 b,2,10,2
    equal "$(opam-coevo --method memetic,opam t.csv 2>/dev/null | cells verdict)" "misses misses"
}

@test "it says when no order can help, and names every task that misses" {
    table t.csv task,wcet,period,deadline a,3,10,2 b,1,10,10 c,4,10,3
    run -0 --separate-stderr opam-coevo t.csv
    contains "$stderr" 'no order can help: "a" can take 3 ms undisturbed, and is due in 2 ms'
    [[ $stderr =~ \"[ac]\",\ \"[ac]\"\ can\ miss\ their ]]
    table t.csv task,wcet,period,core a,6,10,0 b,6,10,1 c,6,10,1
    contains "$(opam-coevo t.csv 2>&1)" "overload core 1"
    table t.csv task,wcet,period,triggers,end_to_end a,8,20,b, b,8,,,10
    contains "$(opam-coevo t.csv 2>&1)" 'the chain that ends in "b" can take 16 ms'
}

@test "it says when only the handlers or the levels stand in the way" {
    table t.csv task,isr,priority,wcet,min_interarrival,deadline slow,yes,2,3,20,20 fast,yes,1,1,10,2 loop,no,1,1,50,50
    contains "$(opam-coevo t.csv 2>&1)" "only the handlers' priorities stand in the way of a proof; --isr-levels"
    equal "$(opam-coevo --pick --isr-levels 1..2 t.csv | cells priority)" "1 2 1"
    table t.csv task,wcet,min_interarrival,deadline slow,3,20,20 fast,1,10,2
    contains "$(opam-coevo --levels 1..1 t.csv 2>&1)" "only a lack of priority levels"
}

@test "exact agrees with the default search, and refuses other systems with the reason" {
    opam-gen --tasks 12 --utilization 0.6 --horizon 500 >t.csv
    opam-coevo --method exact t.csv | cut -d, -f5,6 >exact.csv
    (($(wc -l <exact.csv) > 3))
    equal "$(opam-coevo t.csv | cut -d, -f5,6 | grep -cFxf exact.csv)" "$(wc -l <exact.csv)"
    refuses "but there are several cores" opam-coevo --method exact --cores 2 t.csv
    refuses "but tasks share locks" opam-coevo --method exact "$EXAMPLES/pump.csv"
    refuses "but tasks must share priority levels" opam-coevo --method exact --levels 1..3 t.csv
    table t.csv task,wcet,period,deadline a,2,10,2 b,2,10,2
    run -2 opam-coevo --method exact t.csv
    contains "$output" "there is none"
}

@test "a front from sampled tests, or from separate cores, has the figures of the whole tests" {
    opam-gen --tasks 12 --utilization 0.6 --horizon 30000 --resources 2 --sections 0.2 --protocol inherit >long.csv
    opam-gen --tasks 18 --utilization 1.2 --cores 3 --horizon 500 |
        awk -F, '{ print $0 "," (NR == 1 ? "core" : NR % 3) }' >bound.csv
    for file in long.csv bound.csv; do
        opam-coevo --cycles 50 --threads 1 "$file" >front.csv
        (($(wc -l <front.csv) > 3))
        opam-sim --by assignment --priorities front.csv "$file" | diff - front.csv
        OPAM_VECTORS=none opam-coevo --cycles 50 --threads 3 "$file" | diff - front.csv
    done
}

@test "--every adds the fronts on the way, and leaves the last as it is" {
    opam-gen -n 9 --cores 2 -u 1.2 --resources 1 >queue.csv
    table bound.csv task,wcet,period,core a,1,7,0 b,2,9,0 c,3,20,0 d,2,5,1 e,3,11,1 f,1,30,1
    for file in queue.csv bound.csv; do
        search=(opam-coevo --method 'memetic,opam,rs,seq' --cycles 25 "$file")
        "${search[@]}" --every 10 >fronts.csv
        equal "$(head -1 fronts.csv | sed 's/.*,//')" label_cycle
        equal "$(sed 1d fronts.csv | awk -F, '{ print $2, $NF }' | uniq | xargs)" \
            "memetic 10 memetic 20 memetic 25 opam 10 opam 20 opam 25 rs 10 rs 20 rs 25 seq 10 seq 20 seq 25"
        equal "$(sed -n 's/,25$//p' fronts.csv)" "$("${search[@]}" | sed 1d)"
    done
    equal "$(opam-coevo -m opam --cycles 25 --every 10 queue.csv | sed -n 's/,20$//p')" \
        "$(opam-coevo -m opam --cycles 20 queue.csv | sed 1d)"
    run -2 opam-coevo --every 10 --pick queue.csv
}

@test "--effort multiplies the cycles" {
    opam-coevo -m rs --cycles 10 --effort 2.5 --stats stats.csv "$EXAMPLES/braking.csv" >/dev/null
    equal "$(cells cycles <stats.csv)" 25
}

@test "with bound cores, every row has the fc of its own order" {
    table t.csv task,type,priority,wcet,min_interarrival,period,core,above \
        a,aperiodic,1,1,50,,0,b b,periodic,3,1,,40,0, c,periodic,2,1,,30,1,
    opam-coevo --cycles 5 t.csv >front.csv
    equal "$(cells fc <front.csv)" "$(opam-sim --by assignment --priorities front.csv t.csv | cells fc)"
}

@test "--spare picks an order that is proved with that much, or warns and is still safe" {
    # a ends at 5 of 5.2 below b, which is enough for the margins, but not for 10% more.
    table t.csv task,priority,wcet,period,deadline a,1,3,100,5.2 b,2,2,6,6 c,0,1,100,100
    for method in memetic exact; do
        opam-coevo -m $method --pick --scale 1000 t.csv >plain.csv
        run -1 opam-rta --check --spare 10% plain.csv
        opam-coevo -m $method --pick --scale 1000 --spare 10% t.csv | opam-rta --check --spare 10%
        opam-coevo -m $method --pick --spare 50% t.csv 2>said.txt | opam-rta --check
        grep -q '50% longer' said.txt
    done
    run -2 opam-coevo -m opam --spare 10% t.csv
}

@test "--keep-arrivals passes the sequences on, with the new priorities" {
    opam-arrivals -m random -n 3 "$EXAMPLES/braking.csv" >arrivals.csv
    opam-coevo --pick --cycles 5 --keep-arrivals arrivals.csv >kept.csv
    equal "$(cells arrivals <kept.csv)" "$(cells arrivals <arrivals.csv)"
    equal "$(opam-sim --by assignment kept.csv | cells fs)" \
        "$(opam-coevo --cycles 5 arrivals.csv | awk -F, '$11 == "yes" { print $5 }')"
    run -2 opam-coevo --keep-arrivals arrivals.csv
}

@test "labels reach the front, the pick and the side tables" {
    table t.csv task,wcet,period,label_u a,1,10,low b,2,20,low a,4,10,high b,8,20,high
    opam-coevo -m rs --cycles 2 --label by=me --stats stats.csv --worst worst.csv t.csv >front.csv
    opam-coevo --pick --cycles 2 --label by=me t.csv >pick.csv
    for file in front.csv pick.csv stats.csv worst.csv; do
        equal "$(cells label_u <$file | tr ' ' '\n' | uniq | xargs)" "low high"
        equal "$(cells label_by <$file | tr ' ' '\n' | uniq)" me
    done
}

@test "every method keeps a thread's rows together, and a fixed task's number" {
    table t.csv task,priority,wcet,period,thread,fixed \
        a,2,1,5,queue, b,2,1,50,queue, c,3,2,20,, radio,7,1,100,,yes d,8,1,40,,
    for method in memetic opam rs seq; do
        read -ra numbers <<<"$(opam-coevo -m $method --pick --cycles 20 t.csv | cells priority)"
        equal "${numbers[0]} ${numbers[3]}" "${numbers[1]} 7"
    done
}

@test "the pick warns of priorities that look upside down" {
    table t.csv task,priority,wcet,period fast,0,2,5 slow,1,8,100
    opam-coevo --pick t.csv 2>said.txt >/dev/null
    grep -q 'upside down' said.txt
}

@test "long proofs give the same bytes on any number of threads" {
    opam-gen -n 90 -u 0.7 --resources 4 --sections 0.1 --protocol ceiling >t.csv
    opam-coevo --cycles 12 --threads 1 t.csv >expected.csv
    opam-coevo --cycles 12 --threads 3 t.csv | cmp - expected.csv
    equal "$(cells verdict <expected.csv | tr ' ' '\n' | uniq)" proved
}

@test "--edit changes only the cells of the pick" {
    table t.csv '# as on the bench' 'Task;Prio;WCET (us);Period (us)' 'a;1;300;1000' 'b;2;900;9000'
    cp t.csv before.csv
    opam-coevo --pick --edit --cores 1 -o t.csv t.csv
    equal "$(cat t.csv)" "$(sed 's/^a;1/a;2/; s/^b;2/b;1/' before.csv)"
    run -2 opam-coevo --edit t.csv
}
