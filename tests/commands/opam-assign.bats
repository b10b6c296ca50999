#!/usr/bin/env bats
# shellcheck disable=SC2154 # `run` sets $stderr.
load helpers
load every_command

# expect PRIORITIES [OPTION]...: those that t.csv gets, in row order.
expect() {
    equal "$(opam-assign "${@:2}" t.csv 2>warnings | cells priority)" "$1"
}

three_tasks() {
    table t.csv task,wcet,period a,1,10 b,1,20 c,1,30
    table front.csv run,solution,picked,order '1,1,no,a;b;c' '1,2,yes,c;b;a' '2,1,yes,b;a;c'
}

@test "rm, dm and dkc sort by their keys" {
    table t.csv task,wcet,period,deadline a,1,10,10 b,1,20,8 c,9,30,12
    expect "3 2 1" --method rm
    expect "2 3 1" --method dm
    expect "2 3 1" --method dkc
    expect "1 2 3" --method dkc --cores 2
}

@test "a triggered task has the rate of its chain" {
    table t.csv task,wcet,period,deadline,triggers slow,1,50,, fast,1,10,,next next,1,,90,
    expect "1 3 2" --method rm
}

@test "deadline order is not optimal" {
    table t.csv task,wcet,period,deadline a,52,100,110 b,52,140,154
    run -1 --separate-stderr opam-assign --method dm --check t.csv
    contains "$stderr" 'warning: t: this order is not proved safe: a hard deadline can be missed by "b"'
    equal "$(opam-rta <<<"$output" | cells response_bound)" "52 156"
    for method in opa opa-mld rpa; do
        run -0 --separate-stderr opam-assign --method $method --check t.csv
        equal "$stderr" ""
        equal "$(opam-rta <<<"$output" | cells response_bound)" "108 52"
    done
}

@test "the table's own numbers are dealt out, the way that --highest says" {
    table t.csv task,priority,wcet,period,owner a,5,1,10,x b,70,1,20,y c,-3,1,30,z
    expect "70 5 -3" --method dm
    expect "-3 5 70" --method dm --highest min
    equal "$(opam-assign t.csv | cells owner)" "x y z"
}

@test "opa-mld moves only the task that must move" {
    table t.csv task,priority,wcet,period,deadline a,4,1,90, b,3,1,80, c,2,1,70, d,1,1,60,3
    expect "4 3 1 2" --method opa-mld
}

@test "every method honours above" {
    table t.csv task,wcet,period,above a,1,10, b,1,20,a
    for method in rm dm dkc opa opa-mld rpa; do
        expect "1 2" --method $method
    done
}

@test "soft tasks do not make a system infeasible" {
    table t.csv task,wcet,period,deadline_type soft,9,10,soft hard,10,20,hard
    for method in opa opa-mld rpa; do
        run -0 --separate-stderr opam-assign --method $method --check t.csv
        equal "$stderr$(cells priority <<<"$output")" "1 2"
    done
}

@test "opa lets a soft task meet its deadline where that is free" {
    table t.csv task,wcet,period,deadline,deadline_type soft,1,10,1,soft hard,10,20,,hard
    expect "2 1"
}

@test "without a safe order it writes its best, and says that none exists" {
    table t.csv task,wcet,period a,6,10 b,12,20
    expect "2 1"
    equal "$(<warnings)" \
        'opam-assign: warning: t: no safe order exists: a hard deadline can be missed by "b"'
    run -1 opam-assign --check -o out.csv t.csv
    equal "$(cells priority <out.csv)" "2 1"
}

@test "without an analysis it says that instead" {
    table t.csv task,wcet,period,core,resources a,1,10,0,r:0.5ms@0ms\;s:0.1ms@0.1ms \
        b,1,20,1,r:0.5ms@0ms\;s:0.1ms@0.1ms
    expect "2 1"
    contains "$(<warnings)" 'found no order that is proved safe: the analysis has no bound for "a"'
    run -0 opam-assign --check --protocol spin t.csv
}

@test "a long list of tasks is cut short" {
    run -0 --separate-stderr opam-assign --cores 1 < <(opam-gen --tasks 200 --utilization 4 --cores 4)
    [[ $stderr == *'" and '*' more' ]]
}

@test "--from takes the picked row, or the one named" {
    three_tasks
    expect "1 2 3" --from front.csv --run 1
    equal "$(<warnings)" ""
    expect "2 3 1" --from front.csv --run 2
    expect "3 2 1" --from front.csv --run 1 --solution 1
    expect "1 2 3" --from - --solution 2 <front.csv
}

@test "of several runs it takes the first, and says so" {
    three_tasks
    expect "1 2 3" --from front.csv
    contains "$(<warnings)" "2 rows of the front fit; taking the first (method listed, run 1, solution 2)"
}

@test "a front's only row needs no pick, but several do" {
    three_tasks
    table front.csv order 'b;c;a'
    expect "1 3 2" --from front.csv
    table front.csv order 'b;c;a' 'a;b;c'
    refuses "front.csv: no row of t is picked; name one with --solution" opam-assign --from front.csv t.csv
    refuses "no row of t has solution 3" opam-assign --from front.csv --solution 3 t.csv
}

@test "a front's order that breaks above is repaired, with a warning" {
    three_tasks
    table t.csv task,wcet,period,above a,1,10,b b,1,20, c,1,30,
    expect "2 1 3" --from front.csv --run 1
    contains "$(<warnings)" "breaks the above column"
}

@test "--from gives the table that opam-coevo --pick does" {
    opam-coevo --method opam --cycles 20 "$EXAMPLES/drone.csv" >front.csv
    agree "$(opam-assign --from front.csv "$EXAMPLES/drone.csv" 2>warnings)" \
        "$(opam-coevo --method opam --cycles 20 --pick "$EXAMPLES/drone.csv")"
}

@test "bad usage and bad fronts are refused" {
    three_tasks
    refuses "--method or --from" opam-assign --method dm --from front.csv t.csv
    refuses "--solution needs --from" opam-assign --solution 1 t.csv
    refuses "name the task file" opam-assign --from - <front.csv
    refuses opa-mld opam-assign --method best t.csv
    table front.csv order 'a;b'
    refuses 'front.csv:2: order: "c" is missing' opam-assign --from front.csv t.csv
}

# all_methods COMMAND...: runs it with the flags of each method added.
all_methods() {
    for method in rm dm dkc opa opa-mld rpa repair epaf prpa fnr-pa opta; do
        "$@" --method $method --fault-rate 10 --fault-cost 0.1
    done
}

@test "an interrupt is not demoted" {
    table t.csv task,type,priority,wcet,period uart,interrupt,2,1,100 loop,periodic,1,1,2
    all_methods expect "2 1"
}

@test "handlers keep their numbers unless --isr-levels names others" {
    table t.csv task,isr,priority,wcet,period,deadline slow,yes,7,2,100, fast,yes,3,1,100,1 main,,1,1,50,
    all_methods expect "7 3 1"
    contains "$(<warnings)" '"fast"; handlers keep their priorities unless --isr-levels is given'
    expect "7 8 1" --method repair --isr-levels 3..9 --check
    expect "1 2 1" --isr-levels 1..2 --check
}

@test "Zephyr's threads keep their signs" {
    table t.csv task,priority,wcet,period,kernel bt,-8,0.3,7.5,zephyr wq,-1,0.5,50, app,5,2,20, log,5,1,100,
    has_signs() {
        [[ $(opam-assign --check "$@" t.csv | cells priority) =~ ^-[0-9]+\ -[0-9]+\ [0-9]+\ [0-9]+$ ]]
    }
    all_methods has_signs
    expect "-8 -1 5 5" --method repair
}

@test "equal numbers on different cores are no tie, and stay" {
    table t.csv task,priority,wcet,period,core a,20,1,5,0 b,10,1,10,0 c,20,1,5,1 d,10,1,10,1
    keeps_numbers() { expect "20 10 20 10" "$@" && equal "$(<warnings)" ""; }
    all_methods keeps_numbers
    all_methods expect "2 1 2 1" --levels 1..2
}

@test "a background task goes last" {
    table t.csv task,type,priority,wcet,period idle,background,3,5, a,,2,1,10 b,,1,1,20
    is_last() { [[ $(opam-assign --check "$@" t.csv | cells priority) == '1 '[23]' '[23] ]]; }
    all_methods is_last
}

@test "with too few levels, opa finds the sharing that is safe" {
    table t.csv task,wcet,period,deadline a,1,100,10 b,9,100,11 c,4,100,12.9 d,1,100,100
    run -1 opam-assign --levels 1..3 --check t.csv
    contains "$output" "no order that fits the levels can be proved safe"
    table t.csv task,wcet,period,deadline a,1,100,2 b,1,100,2 c,1,100,3 d,1,100,100
    expect "9 9 4 2" --levels '2;4;9' --check
    table t.csv task,wcet,period,deadline a,5,100,10 b,5,100,10 c,1,100,12 d,1,100,12
    run -1 opam-assign --method dm --levels 1..1 --check t.csv
    expect "2 2 1 1" --levels 1..2 --check
}

@test "above that the levels cannot hold is not dropped in silence" {
    table t.csv task,wcet,period,above a,1,10,b b,1,20,c c,1,30,
    run -1 --separate-stderr opam-assign --levels 1..2 --check t.csv
    contains "$stderr" "there are too few levels"
}

@test "repair moves one task down rather than three up, and keeps the other numbers" {
    table t.csv task,priority,wcet,period,deadline hog,50,5,100, a,40,1,100,4 b,30,1,100,4 c,20,1,100,4 z,10,1,100,
    [[ $(opam-assign --method repair --check t.csv | cells priority) == 1[1-9]' 40 30 20 10' ]]
}

@test "repair gives a proved table back, ties and all" {
    table t.csv task,priority,wcet,period a,7,1,90 b,7,1,10 c,300,1,70
    expect "7 7 300" --method repair --ties fifo --check
    equal "$(<warnings)" ""
}

@test "repair keeps ties, and parts them only if the table's range is too small" {
    table t.csv task,priority,wcet,period,deadline a,3,1,90, b,3,1,90, c,1,1,90,1 d,1,1,90,
    expect "2 2 3 1" --method repair --check
    table t.csv task,priority,wcet,period,deadline a,3,1,90,1 b,3,1,90,
    expect "2 1" --method repair --check
    contains "$(<warnings)" "name them with --levels"
}

@test "epaf gives up the lightest preference" {
    table t.csv task,wcet,period,deadline,prefer a,1,10,,c:2 b,1,10,,c:3 c,1,10,2,
    expect "1 3 2" --method epaf --check
    table t.csv task,wcet,period,deadline,prefer a,1,10,,c:4 b,1,10,,c:3 c,1,10,2,
    expect "3 1 2" --method epaf --check
}

@test "a search that runs out of steps writes its best, and says so" {
    opam-gen --tasks 60 --utilization 0.8 --period-max 500 | opam-assign --method rm --highest min |
        cut -d, -f1-10 >t.csv
    run -0 --separate-stderr opam-assign --method epaf --highest max --check t.csv
    contains "$stderr" "the search ran out of steps"
}

@test "thresholds and final regions prove what no order can" {
    table t.csv task,priority,wcet,period,deadline a,3,20,70,50 b,2,20,80,80 c,1,35,200,100
    run -1 opam-assign --check t.csv
    opam-assign --method opta --check -o opta.csv t.csv
    equal "$(cells threshold <opta.csv)" "3 3 2"
    equal "$(opam-rta --check opta.csv | cells response_bound)" "40 75 95"
    opam-assign --method fnr-pa --check -o fnr.csv t.csv
    opam-rta --check fnr.csv
    opam-sim --check fnr.csv
    agree "$(opam-assign --method fnr-pa fnr.csv)" "$(<fnr.csv)"
}

@test "limits on preemption are added only where they are needed" {
    table t.csv task,priority,wcet,period,threshold,final_region a,2,1,10,,1 b,1,1,20,2,0.5
    equal "$(opam-assign --method opta t.csv | cells threshold)" "2 1"
    equal "$(opam-assign --method fnr-pa t.csv | cells final_region)" "0 0"
    equal "$(opam-assign --method dm t.csv | cells threshold)" " 2"
}

@test "prpa needs a fault rate" {
    table t.csv task,wcet,period a,1,10
    refuses "t: prpa needs" opam-assign --method prpa t.csv
}

@test "on a terminal it lists what changed, and so does opam-coevo --pick" {
    table t.csv task,priority,wcet,period,deadline slow,20,5,20, größe,10,0.7,10,1 idle,5,1,90,
    for command in "opam-assign" "opam-coevo --pick"; do
        # shellcheck disable=SC2086 # two words
        run -0 on_terminal $command -o out.csv t.csv
        contains "$output" "t: 2 of 3 tasks changed:
  größe  priority 10 -> 20
  slow   priority 20 -> 10"
    done
    run -0 on_terminal opam-assign --method repair -o t.csv out.csv
    equal "${lines[0]}" "opam-assign: t: no task changed"
    table t.csv task,priority,wcet,period,deadline a,3,1,90, b,2,1,90, c,1,1,90,1
    run -0 on_terminal opam-assign --method dm -o out.csv t.csv
    contains "$output" "  c  priority 1 -> 3
  a  priority 3 -> 2  (only renumbered)"
    run -0 on_terminal opam-assign --quiet --highest max -o out.csv t.csv
    equal "$output" ""
}

@test "repair changes nothing if nothing would help" {
    table t.csv task,priority,wcet,period a,30,12,20 b,10,6,10
    expect "30 10" --method repair
    contains "$(<warnings)" "no safe order exists"
}
