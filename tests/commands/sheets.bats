#!/usr/bin/env bats
# People's sheets, and the flags that say how to read them.
# shellcheck disable=SC2154 # `run` sets stderr.
load helpers

@test "a lock under the title mutex blocks" {
    table t.csv task,priority,wcet,period,offset,deadline,mutex,protocol hi,2,1,10,1,2,spi,inherit lo,1,5,10,0,10,spi,
    equal "$(opam-rta t.csv | cells response_bound) $(opam-sim t.csv | cells max_response)" "6 6 5 5"
    run -1 opam-rta --check t.csv
}

@test "a core under the title cpu binds" {
    table t.csv task,priority,wcet,period,cpu,cores a,2,6,10,0,2 b,1,6,10,0,
    run -1 opam-rta --check t.csv
    equal "$(opam-sim --by slice t.csv | cells core | tr ' ' '\n' | sort -u)" 0
}

@test "a brief lock is one lock, held briefly" {
    table t.csv task,priority,wcet,period,resources,protocol fast,2,1,5,bus:0.2ms,ceiling slow,1,70,1000,bus:0.5ms,
    run -0 --separate-stderr opam-rta --check t.csv
    equal "$(cells response_bound <<<"$output" | cut -d' ' -f1) $stderr" "1.5 "
}

@test "a rate in kilohertz stays one" {
    table t.csv task,rate_khz,wcet_us pid,8,150
    run -1 --separate-stderr opam-sim --check --by job t.csv
    equal "$(cells arrival <<<"$output" | cut -d' ' -f1,2)" "0 0.125"
    contains "$stderr" overloaded
}

@test "rows of a side file that match no subject get a warning" {
    table plant.csv task,wcet,min_interarrival a,1,10
    table arrivals.csv subject,task,arrivals plant,a,0 Plant,a,20
    table front.csv subject,order plant,a Plant,a
    run -0 --separate-stderr opam-sim --arrivals arrivals.csv plant.csv
    equal "$stderr" 'opam-sim: warning: arrivals.csv:3: no task has the subject "Plant", so its rows are not used'
    contains "$(opam-sim --by assignment --priorities front.csv plant.csv 2>&1)" 'front.csv:3: no task has the subject "Plant"'
    contains "$(opam-assign --from front.csv plant.csv 2>&1)" 'front.csv:3: no task has the subject "Plant"'
}

@test "equal numbers on different cores are no tie, and stay" {
    table t.csv task,priority,wcet,period,core a,20,1,5,0 b,10,1,10,0 c,20,1,5,1 d,10,1,10,1
    run -0 --separate-stderr opam-assign --method dm t.csv
    equal "$(cells priority <<<"$output") $stderr" "20 10 20 10 "
}

@test "parting equal priorities names --levels, which keeps them few" {
    table t.csv task,priority,wcet,period a,1,1,10 b,1,1,20 c,2,1,30
    contains "$(opam-assign --method dm t.csv 2>&1)" "name them with --levels"
    for flag in --levels=1..2 --levels=given --kernel=linux; do
        run -0 --separate-stderr opam-assign --method dm "$flag" t.csv
        equal "$(cells priority <<<"$output" | tr ' ' '\n' | sort -u | xargs) $stderr" "1 2 "
    done
}

@test "a threshold stays at the task that it named" {
    table t.csv task,priority,wcet,period,Threshold a,30,1,30, b,20,1,10, c,10,1,40,20
    opam-assign --method dm t.csv >new.csv
    equal "$(cells priority <new.csv), $(cells threshold <new.csv | xargs)" "20 30 10, 30"
}

@test "a threshold below the priority gains no effect when the table is written again" {
    table t.csv task,priority,wcet,period,offset,threshold a,5,1,10,1, b,5,4,10,0,4
    opam-assign --method repair t.csv >new.csv 2>/dev/null
    equal "$(cells threshold <new.csv)" " "
    equal "$(opam-sim t.csv 2>/dev/null | cells max_response)" "1 5"
    equal "$(opam-sim new.csv 2>/dev/null | cells max_response)" "1 5"
}

@test "an order that has a thread above a handler is repaired, with a warning" {
    table t.csv task,type,priority,wcet,period uart,interrupt,2,1,100 loop,periodic,1,1,4
    table front.csv order 'loop;uart'
    run -0 --separate-stderr opam-sim --by assignment --priorities front.csv t.csv
    contains "$output" "uart;loop"
    contains "$stderr" "warning: "
}

@test "every setting travels down a pipeline" {
    table t.csv task,wcet,period,resources a,1,10,x b,1,20,x
    flags=(--kernel osek --ties rows --levels '1..2;5' --isr-levels given --isr-highest min
        --protocol 'inherit;x=mask' --switch-cost 5us --fault-rate 0.5 --fault-cost 1)
    opam-assign --method dm "${flags[@]}" t.csv >new.csv
    equal "$(sed -n 1,2p new.csv | cut -d, -f7-)" \
        "protocol,kernel,ties,levels,isr_levels,isr_highest,switch_cost,fault_rate,fault_cost
inherit;x=mask,osek,rows,1..2;5,given,min,0.005,0.5,1"
    agree "$(opam-rta new.csv)" "$(opam-rta "${flags[@]}" t.csv)"
    refuses '--levels: "1-6" is not a list of numbers' opam-rta --levels 1-6 t.csv
    refuses '--protocol: "pip" is not none' opam-rta --protocol x=pip t.csv
    refuses '--switch-cost: 0.5 ms is not a multiple of the tick' opam-rta --tick 1 --switch-cost 0.5 t.csv
}

@test "--column reads a column as ours, or ignores it, for a whole pipeline" {
    table t.csv 'task,Worst run (us),wcet,period_ms,Blocking,Jitter (ms)' a,1500,9,10,1,3
    flags=(--column 'worst run=wcet' --column Blocking= --column Jitter=)
    run -0 --separate-stderr opam-assign "${flags[@]}" t.csv
    equal "$output$stderr" "subject,task,wcet,wcet (ignored),period,Blocking (ignored),Jitter (ms) (ignored),priority
t,a,1.5,9,10,1,3,1"
    equal "$(opam-rta <<<"$output" 2>&1 | cells response_bound)" 1.5
    table bare.csv Job,Load,period_ms a,1500,10
    refuses "no column \"task\", nor \"wcet\"; if it has another title, give --column 'TITLE=task'" opam-rta bare.csv
    equal "$(opam-rta --column Job=task --column Load=wcet_us bare.csv | cells response_bound)" 1.5
    refuses '"wect" is none of the columns' opam-rta --column Load=wect bare.csv
    refuses '"Load" is not TITLE=NAME' opam-rta --column Load bare.csv
    contains "$(opam-rta "${flags[@]}" --column Jiter=jitter t.csv 2>&1)" 'no column has the title in "Jiter=jitter"'
}

@test "cycles and kernel ticks become times, rounded the safe way" {
    table t.csv 'task,WCET (cycles),Period (ticks),Deadline,Mutex,protocol' 'a,1000,5,1000 cycles,m (170 cycles),mask'
    equal "$(opam-assign --clock 170MHz --kernel-tick 2ms t.csv 2>/dev/null)" \
        "subject,task,wcet,period,deadline,resources,protocol,priority,kernel_tick
t,a,0.005883,10,0.005882,m:0.001ms,mask,1,2"
    refuses '--clock: "170" is not a rate with its unit' opam-rta --clock 170 t.csv
}

@test "one run reports all of a table's errors, in the order of its lines" {
    table t.csv task,wcet,period,priority,triggers,resources a,1,x,high,, b,0,10,1,z, a,1,10,2,, c,1,10,3,,m:2ms d,1,10,4,,m:3ms
    run -2 --separate-stderr opam-rta t.csv
    equal "$output$(cut -d' ' -f2,3 <<<"$stderr" | xargs)" \
        "t.csv:2: priority: t.csv:2: period: t.csv:3: triggers: t.csv:3: wcet: t.csv:4: task: t.csv:5: resources: t.csv:6: resources:"
}

@test "errors in titles, rows and cells come together" {
    table t.csv task,wcet,perod,dealine a,1,10,5 b,1,5,10,5 c,1x,10,5
    run -2 --separate-stderr opam-rta t.csv
    equal "$output$(cut -d' ' -f2-4 <<<"$stderr" | xargs)" \
        "t.csv:1: column perod t.csv:1: column dealine t.csv:3: cell 5 t.csv:4: wcet: 1x"
}

@test "no more than ten errors are listed" {
    { echo task,wcet,period && seq -f 't%g,x,10' 30; } >t.csv
    run -2 --separate-stderr opam-sim t.csv
    equal "${#stderr_lines[@]}" 10
}

@test "a row of totals or of dashes in a table of results is no result" {
    table front.csv subject,method,fs,fc s,a,-1,2 s,a,-2,3
    table kept.csv subject,method,fs,fc -,-,-,- s,a,-1,2 s,a,-2,3 Total,,-3,5
    agree "$(opam-metrics kept.csv 2>&1)" "$(opam-metrics front.csv)"
}

@test "too many critical sections are refused" {
    table timed.csv task,wcet,period,resources "a,9,10,$(seq -s';' -f 'r%g:1ns' 4097)"
    table whole.csv task,wcet,period,resources "a,9,10,$(seq -s';' -f 'r%g' 4097)"
    refuses "timed.csv:2: resources: past the limit of 4096 critical sections" opam-rta timed.csv
    refuses "whole.csv:2: resources: past the limit of 4096 critical sections" opam-rta --protocol mask whole.csv
}

@test "a row of totals has no say in which columns are read" {
    table t.csv Task,WCET,Period,Pri,CPU a,1,10,2,Core0 b,2,20,1,Core1 Total,3,,all,
    equal "$(opam-rta --by system t.csv 2>/dev/null | cells core)" "0 1"
    equal "$(opam-rta t.csv 2>/dev/null | cells priority)" "2 1"
}
