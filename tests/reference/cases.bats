#!/usr/bin/env bats
# Every row of cases.md in the reference data: tables that were once misread or falsely proved.
# shellcheck disable=SC2154 # `run` sets variables.

load ../commands/helpers

CASES=$REFERENCE_DATA/cases

# rta FILE [FLAG...]: checks a case, after opam-convert where its format needs it.
rta() {
    if [[ $1 == *.csv ]]; then
        opam-rta --check "${@:2}" "$CASES/$1"
    else
        opam-convert "${@:2}" "$CASES/$1" >converted.csv && opam-rta --check converted.csv
    fi
}

# Each line of standard input is: file and flags | status | a pattern of its rows and remarks.
rows() {
    local call expected pattern failed=0
    while IFS='|' read -r call expected pattern; do
        # shellcheck disable=SC2086 # several words
        run rta $call
        # shellcheck disable=SC2053 # a pattern
        [[ $status -eq $expected && $output == *${pattern# }* ]] ||
            { printf '%s: status %s\n%s\n' "$call" "$status" "$output"; failed=1; }
    done
    return "$failed"
}

# changes OLD NEW: how many priorities differ between two tables.
changes() {
    paste <(opam-rta "$1" | cut -d, -f3) <(opam-rta "$2" | cut -d, -f3) | awk '$1 != $2' | wc -l
}

@test "nothing is unread or misread in silence" {
    rows <<'END'
trigger-and-period.csv | 1 | control,2,0,,10,,unknown
unread-jitter.csv | 1 | a doubt withholds
unread-jitter.csv --kernel-tick 1ms | 1 | hi,2,0,3,2,
lock-without-unit.csv | 1 | a doubt withholds
cpu-any.csv | 1 | a doubt withholds
title-ends-in-ns.csv --column Durations=wcet | 1 | the wcet exceeds the deadline
units-above.csv | 1 | ctl,1,0,,0.5,,no
wcet-with-margin.csv | 0 | warning:*30% margin*is not read
na-deadline.xlsx | 1 | a doubt withholds
ods-scaled.ods | 1 | ctl,1,0,,10,,no
bracket-unit.xlsx | 1 | ctl,1,0,,0.5,,no
hidden-sheet.ods | 1 | b,1,0,,20,,no
struck-run.xlsx | 2 | struck out
elapsed.xlsx | 2 | 30 ms
uncalculated.xlsx | 0 | opam-rta: warning:*never calculated
min-is-minutes.xlsx | 0 | a,1,0,6,10,
resource-is-core.csv | 1 | --column 'resource=core'
resource-is-core.csv --column resource=core | 0 | a,2,0,6,*b,1,0,7,
markdown.md | 0 | opam-rta: warning:*~200us*a,1,0,0.2,*b,2,0,1.2,
negative-shift.amxmi | 1 | hi,2,0,7,10,
default-cycle.dbc --bitrate 500k --event-gap 20 | 0 | Lo,32,0,0.54,20,
cyclic-and-event.dbc --bitrate 125k --event-gap 20 | 1 | low,512,0,5.4,5,-0.4,
END
}

@test "every spoilt jitter or burst withholds the proof, and every unread column warns" {
    for cell in jitter:'~2' jitter:'#REF!' jitter:1-5 burst:99999999; do
        table t.csv "task,wcet,min_interarrival,${cell%%:*}" "a,1,10,${cell#*:}"
        run -1 opam-rta --check t.csv
    done
    table t.csv task,wcet,period,kernel 'a,1,10,FreeRTOS 10.6'
    run -1 opam-rta --check t.csv
    for title in 'Woken by' Mode 'Runs on' component_id; do
        table t.csv "task,wcet,period,$title" a,1,10,something
        run opam-rta --strict t.csv
        [[ $status -ne 0 ]]
    done
}

@test "a proof holds on its kernel" {
    rows <<'END'
handler-direction.csv | 0 | warning:*--isr-highest
outside-levels.csv | 0 | warning:*outside the levels
period-off-tick.csv --kernel-tick 10ms | 0 | warning:*no multiple
isr-mutex.csv | 1 | no proof:*mask
basepri.csv --isr-limit 5 | 0 | foc,2,0,0.01,
above-the-limit.csv --isr-limit 5 | 1 | a doubt withholds
freertos-two-cores.csv | 1 | motor,3,5
two-triggers.csv | 1 | H,3,*,0.65
osek-activations.csv | 0 | warning:*several activations
linux-handlers.csv | 1 | encoder,2,0.2,0.22,
linux-policy.csv | 1 | a doubt withholds
linux-throttle.csv | 0 | warning:*0.97
can-same-id.csv | 1 | a doubt withholds
END
    contains "$(opam-convert --to c "$CASES/outside-levels.csv")" '#error'
}

@test "so does a proposal" {
    for command in "opam-coevo --pick --cycles 20" "opam-assign -m repair"; do
        contains "$($command "$CASES/upside-down.csv" 2>&1)" "upside down"
    done
    opam-assign "$CASES/zephyr-twenty.csv" | cells priority | xargs -n1 | awk '$1 < 0 || $1 > 14 { exit 1 }'
    opam-coevo --pick --cycles 20 "$CASES/osek-internal.csv" >osek.csv
    read -r a _ b c <<<"$(cells priority <osek.csv)"
    highest=$(printf '%s\n' "$a" "$b" "$c" | sort -n | tail -1)
    equal "$(cells threshold <osek.csv)" "$highest  $highest $highest"
    opam-convert --bitrate 125k "$CASES/can-mixed.dbc" >can.csv
    opam-coevo --pick --cycles 20 can.csv >new.csv
    digits() { xargs -n1 | awk '{ print (length > 5) }'; }
    agree "$(cells new_can_id <new.csv | digits)" "$(cells can_id <can.csv | digits)"
    contains "$(opam-convert --to c can.csv)" 0x100
}

@test "the bounds hold in our own model" {
    rows <<'END'
spin-holder-lifted.csv | 1 | V,3,0,,3,,unknown
spin-holder-outranked.csv | 1 | V,5,*,,7,,unknown
between-ticks.csv | 1 | v,1,0,3,2,
pins-handler-jitter.csv --protocol spin | 1 | v,2,0,9,7,
pins-handlers-preempt.csv --cores 2 | 1 | t,1,0,18,13,
END
    run -0 opam-sim --check "$CASES/not-overloaded.csv"
    opam-rta --by headroom "$CASES/headroom-chain.csv" | awk -F, 'NR > 1 && $4 < $3 { exit 1 }'
}

@test "what we write reads back the same" {
    opam-assign -m opta --check "$CASES/threshold-and-rows.csv" >t.csv
    opam-rta --check t.csv
    opam-coevo --cycles 15 "$CASES/front-read-back.csv" >front.csv
    agree "$(opam-sim --by assignment -p front.csv "$CASES/front-read-back.csv" | cells fc)" "$(cells fc <front.csv)"
    opam-gen -n 4 | opam-assign -m opta --cores 2 --overlap | opam-rta
}

@test "experiments are not merged" {
    loads() { for u in 0.5 0.7; do opam-gen -n 4 -u $u | opam-coevo -m opam,rs --runs 5 --cycles 3 ${1:+--label u=$u}; done; }
    loads >merged.csv
    refuses --label opam-metrics --compare merged.csv
    equal "$(loads apart | opam-metrics --compare | cells label_u | xargs -n1 | uniq | xargs)" "0.5 0.7"
    opam-gen -n 6 >t.csv
    runs() { for n in 4 10 40; do opam-coevo -m opam --cycles 3 "$1" $n ${2:+"$2$n"} t.csv; done; }
    for flag in --population --seed; do
        runs $flag >merged.csv
        refuses --run opam-metrics merged.csv
        equal "$(runs $flag --label=n= | opam-metrics | cells label_n)" "4 10 40"
        equal "$(runs $flag --run= | opam-metrics | cells run)" "4 10 40"
    done
    table t.csv subject,method,run,solution,fs,fc s,m,1,1,-1,1 s,m,1.0,2,-2,2 S,m,1,1,-1,1
    run -0 --separate-stderr opam-metrics t.csv
    equal "$(cells run <<<"$output")" "1 1"
    contains "$stderr" warning
}

@test "a pipeline says what it drops or cannot take" {
    opam-gen -n 4 | opam-arrivals -m random -n 50 >t.csv
    contains "$(script -qec 'opam-assign -m dm -o out.csv t.csv' /dev/null)" --keep-arrivals
    agree "$(opam-assign -m dm --keep-arrivals t.csv | opam-sim | cells jobs)" "$(opam-sim t.csv | cells jobs)"
    contains "$(opam-coevo --cycles 2 t.csv | opam-sim 2>&1)" --pick
    contains "$(make -s -C "$EXAMPLES/study" RUN=3 RUNS=1 CYCLES=1 SUBJECTS="$EXAMPLES/drone.csv" OUT="$PWD/study" 2>&1)" RUN
    table t.csv task,wcet,period motors,1,10
    opam-sim --check --by slice --sequence motors t.csv
}

@test "threads move whole, and fixed ones stay" {
    opam-assign -m opa "$CASES/work-queues.csv" >t.csv
    column() { opam-convert "$1" | cells "$2" | tr ' ' '\n'; }
    equal "$(paste <(column t.csv thread) <(column t.csv priority) | awk 'NF == 2' | sort -u | cut -f1 | uniq -d)" ""
    paste <(column t.csv fixed) <(column t.csv priority) <(column "$CASES/work-queues.csv" priority) |
        awk '$1 == "yes" { fixed++; moved += $2 != $3 } END { exit moved || !fixed }'
    contains "$(opam-assign -m repair "$CASES/fixed.csv" | cells priority)" "23 18 "
}

@test "a repair retypes few numbers" {
    opam-assign -m repair --check "$CASES/quadcopter.csv" >t.csv
    (($(changes "$CASES/quadcopter.csv" t.csv) <= 3))
    opam-assign -m repair --check "$REFERENCE_DATA/slow/scrambled.csv" >t.csv
    (($(changes "$REFERENCE_DATA/slow/scrambled.csv" t.csv) <= 60))
    opam-assign -m repair --edit -o t.csv "$EXAMPLES/printer.csv"
    equal "$(diff "$EXAMPLES/printer.csv" t.csv | grep -c '^>')" 1
}

@test "the header and the picture say what the table does" {
    contains "$(opam-convert --to c "$CASES/cmsis-names.csv")" osPriorityRealtime
    opam-rta --by cause "$CASES/chain-binds.csv" >t.csv
    equal "$(cells chain_time <t.csv)" " 4"
    opam-plot -o t.svg t.csv
    contains "$(<t.svg)" 111%
}
