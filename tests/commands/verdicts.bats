#!/usr/bin/env bats
# The verdict in words that ends a command on a terminal, and the commands that it suggests.
# shellcheck disable=SC2154 # `run` sets variables.

load helpers
load every_command

# watch COMMAND...: what it says on a terminal that is too wide to break a line.
watch() {
    on_terminal env COLUMNS=500 "$@" -o out.csv
}

late_table() {
    table "$1" task,priority,wcet,period,deadline,highest slow,2,5,20,,max fast,1,1,10,4,
}

@test "a proof names the task that comes closest, and soft tasks that may be late" {
    table t.csv task,priority,wcet,period,deadline,deadline_type a,3,1,10,3, b,2,2,10,4, c,1,1,10,1,soft
    for command in opam-rta "opam-sim --check" "opam-assign --method repair" "opam-coevo --method rs --cycles 0"; do
        [[ $command != opam-coevo* ]] || table t.csv task,wcet,period,deadline b,3,10,4
        # shellcheck disable=SC2086 # several words
        run -0 watch $command t.csv
        contains "${lines[-1]}" 't: proved: every hard deadline holds; "b" comes closest, at 75% of its deadline'
        [[ $command == opam-coevo* ]] || contains "${lines[-1]}" "; 1 soft task may be late"
    done
    table t.csv task,wcet,period,triggers,end_to_end a,2,10,b, b,2,,,5
    run -0 watch opam-rta t.csv
    contains "$output" '"b" comes closest, at 80% of'
    table t.csv task,wcet,period,deadline_type a,1,10,soft
    run -0 watch opam-rta t.csv
    equal "$output" "opam-rta: t: proved: no task has a hard deadline"
}

@test "a simulation without a miss claims no proof" {
    table t.csv task,wcet,period a,1,10
    run -0 watch opam-sim t.csv
    contains "${lines[-2]}" "t: no miss seen: "
    equal "${lines[-1]}" "  To prove it: opam-rta t.csv"
}

@test "a miss is said once, fails only a check, and leads to its cause and a repair" {
    late_table t.csv
    expected='opam-rta: t: not safe: a hard deadline can be missed by "fast"
  To see why: opam-rta --by cause --task fast t.csv
  To mend it: opam-assign --method repair t.csv'
    run -0 watch opam-rta t.csv
    equal "$output" "$expected"
    run -1 watch opam-rta --check t.csv
    equal "$output" "$expected"
    run -0 watch opam-sim --seed 7 t.csv
    contains "$output" 'not safe: "fast" misses a hard deadline by 2 ms'
    contains "$output" "To see why: opam-sim --by slice --seed 7 t.csv | opam-plot"
    run -1 watch opam-sim --check t.csv
    equal "$(grep -c 'misses a hard' <<<"$output")" 1
}

@test "without a bound it suggests an attack, and without a safe order a cut" {
    table t.csv task,priority,type,wcet,period,highest a,1,,1,10,max b,2,background,1,,
    run -0 watch opam-rta t.csv
    contains "${lines[0]}" 'not proved: the analysis has no bound for "a"'
    equal "${lines[-1]}" "  To look for a miss: opam-sim --check t.csv"
    table t.csv task,wcet,period a,6,10 b,6,10
    for command in opam-assign opam-coevo; do
        run -0 watch $command t.csv
        contains "${lines[-2]}" "t: not safe: "
        equal "${lines[-1]}" "  To see what to cut: opam-assign -q t.csv | opam-rta --by headroom"
    done
}

@test "where no order can help, it names what must shrink and suggests no repair" {
    table core.csv task,wcet,period,core a,6,10,1 b,6,10,1
    table chain.csv task,wcet,period,triggers,end_to_end a,4,10,b, b,1,,,4.5
    table lock.csv task,wcet,period,deadline,resources,protocol a,1,10,3,m,inherit b,9,50,,m:6ms,
    table demand.csv task,wcet,period,deadline a,3,10,4 b,3,10,5
    for case in 'demand:due within 5 ms need 6 ms' 'core:overload core 1' 'chain:the chain that ends in "b"' 'lock:"b" holds "m" for 6 ms'; do
        for command in opam-rta "opam-sim --check"; do
            # shellcheck disable=SC2086 # several words
            run watch $command "${case%%:*}.csv"
            contains "$output" "${case#*:}"
            [[ $output != *repair* ]]
        done
    done
}

@test "--spare asks for what max_scale allows, and rounds nothing to the tick" {
    table t.csv task,wcet,period a,3,10 b,5,10
    equal "$(opam-rta --by system t.csv | cells max_scale)" 1.25
    run -0 opam-rta --check --spare 25% t.csv
    run -1 --separate-stderr opam-rta --check --spare 25.1% t.csv
    contains "$stderr" "with all executions 25.1% longer"
    equal "$(cells response_bound <<<"$output")" "3 8"
    run -2 opam-rta --spare 10 t.csv
}

@test "where the chain's deadline binds, the tables show it and the time before the task" {
    table t.csv task,priority,wcet,period,deadline,triggers,end_to_end a,2,4,10,10,b, b,1,1,,10,,4.5
    for view in task cause; do
        equal "$(opam-rta --by $view t.csv | cells end_to_end)" " 4.5"
        equal "$(opam-rta --by $view t.csv | cells chain_time)" " 4"
    done
}

@test "a suggested command runs as it stands, with the settings and with any names" {
    name="-it's \$(touch run) *.csv"
    table "./$name" 'task,priority,wcet,period,Due by' 'slow,1,5,20,' "a \`touch run\`'s,2,1,10,4"
    run -0 on_terminal opam-rta --highest min --column 'Due by=deadline' -o out.csv -- "$name"
    run -0 bash -c "$(grep -e '--by cause' <<<"$output" | sed 's/.*To see why://')"
    equal "$(cells source <<<"$output")" "slow a \`touch run\`'s"
    [[ ! -e run ]]
}

@test "many subjects get counts, and a pipe or --quiet gets no verdict" {
    table t.csv subject,task,wcet,period s{1..11},a,1,10 late,a,11,10
    run -0 watch opam-rta t.csv
    equal "${lines[0]}" "opam-rta: in all: 11 proved, 1 not safe"
    run -1 watch opam-rta --check t.csv
    contains "${lines[0]}" 'opam-rta: late: a hard deadline can be missed by "a"'
    late_table t.csv
    for command in opam-sim opam-rta opam-assign opam-coevo; do
        run -0 watch $command --quiet t.csv
        equal "$output" ""
        run -0 --separate-stderr $command t.csv
        equal "$stderr" ""
    done
}

@test "the verdict comes after the table, also with --csv" {
    table t.csv task,wcet,period a,1,10
    run -0 on_terminal env COLUMNS=500 opam-rta --csv t.csv
    contains "${lines[2]}" "t: proved: "
}

@test "--task keeps one task's causes" {
    late_table t.csv
    equal "$(opam-rta --by cause --task fast t.csv | cells time)" "5 1"
    refuses 'none is named "fats"' opam-rta --by cause --task fats t.csv
    refuses "--task needs --by cause" opam-rta --task fast t.csv
}
