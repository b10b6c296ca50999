#!/usr/bin/env bats
# opam-rta under the rules of real kernels.
# shellcheck disable=SC2154 # `run` sets $stderr.
load helpers

# expect COLUMN VALUES [OPTION]...: that column of the bounds of t.csv.
expect() {
    equal "$(opam-rta "${@:3}" t.csv 2>/dev/null | cells "$1")" "$2"
}

@test "jitter counts, and is a sure miss only where the phases allow its worst case" {
    table t.csv task,priority,wcet,period,jitter,deadline hi,2,4,10,5,10 lo,1,5,20,0,10
    expect response_bound "9 13"
    expect schedulable "yes unknown"
    table t.csv task,priority,wcet,period,min_interarrival,jitter,deadline hi,2,4,10,,5,10 lo,1,5,,20,0,10
    expect schedulable "yes no"
}

@test "a sheet's mutex and cpu columns count" {
    table t.csv task,priority,wcet,period,offset,deadline,mutex,protocol \
        hi,2,1,10,1,2,spi,inherit lo,1,5,10,0,10,spi,
    expect response_bound "6 6"
    table t.csv task,priority,wcet,period,cpu,cores a,2,6,10,0,2 b,1,6,10,0,
    expect schedulable "yes no"
}

@test "equals count as higher, unless rows rank them" {
    table t.csv task,priority,wcet,period fast,2,0.2,1 slow,2,5,20
    expect response_bound "5.2 6.4"
    expect schedulable "unknown yes" --ties fifo
    expect response_bound "0.2 6.4" --ties rows
}

@test "a brief lock blocks briefly" {
    table t.csv task,priority,wcet,period,resources,protocol \
        fast,2,1,5,bus:0.2ms,ceiling slow,1,70,1000,bus:0.5ms,
    expect response_bound "1.5 88"
}

@test "a section without a start may lie anywhere" {
    table t.csv task,priority,wcet,period,preemptive,resources,protocol \
        top,3,1,4,yes,,inherit mid,2,10,100,no,bus:1ms@0ms, low,1,2,100,yes,bus:1ms,
    expect response_bound "11 12 16"
    sed -i 's/@0ms//' t.csv
    expect response_bound "11 15 16"
}

@test "a handler interrupts a thread that no thread may preempt, and waits for a mask" {
    table t.csv task,isr,priority,wcet,period,preemptive,resources,protocol \
        irq,yes,1,1,5,,,mask hi,no,2,1,50,,, lo,no,1,8,50,no,crit:2ms,
    expect response_bound "3 12 12"
}

@test "a job pays two switches, and two more where it can wait" {
    table t.csv task,priority,wcet,period,resources hi,2,2,50,bus:1ms lo,1,5,50,bus:3ms
    expect response_bound "5.2 7.4" --switch-cost 0.1 --protocol ceiling
    expect response_bound "5.4 7.8" --switch-cost 0.1 --protocol inherit
}

@test "a burst brings all its jobs, and nothing below a background task has a bound" {
    table t.csv task,type,priority,wcet,min_interarrival,burst \
        rx,sporadic,4,1,20,3 app,sporadic,3,2,20, idle,background,2,5,, low,sporadic,1,1,20,
    expect response_bound "3 5  "
    expect schedulable "yes yes yes unknown"
}

@test "a mutex that is handed to a lower waiter blocks once for each of them" {
    table t.csv task,priority,wcet,period,deadline,offset,resources,protocol \
        H,4,1,12,12,2,m,inherit M,3,8,100,20,2,, L2,2,8,100,100,1,m, L1,1,8,100,100,0,m,
    expect response_bound "9 18 27 27"
    expect schedulable "unknown unknown yes yes" --kernel rtems --highest max
    run -0 --separate-stderr opam-rta --check t.csv
    contains "$stderr" "would not hold on zephyr or rtems"
    contains "$stderr" --kernel
    contains "$(opam-assign --method opa-mld t.csv 2>&1)" "would not hold on zephyr or rtems"
    contains "$(opam-coevo --pick t.csv 2>&1)" "would not hold on zephyr or rtems"
    run -0 --separate-stderr opam-rta --check --kernel linux t.csv
    equal "$stderr" ""
}

@test "nested mutexes let the middle task in where inheritance is not transitive" {
    table t.csv task,priority,wcet,period,deadline,resources,protocol \
        'H,4,2,1000,30,a;b,inherit' X,3,100,1000,1000,, 'M,2,4,1000,1000,a;b,' L,1,10,1000,1000,b,
    expect response_bound "16 116 116 116" --kernel linux
    expect response_bound "116 116 116 116" --kernel freertos
    contains "$(opam-rta --kernel freertos t.csv)" "M takes a mutex inside another"
    contains "$(opam-rta t.csv 2>&1)" "would not hold on freertos or zephyr"
}

@test "under FreeRTOS an inner mutex blocks to the end of the outer, and Zephyr may drop the outer" {
    table t.csv task,priority,wcet,period,resources,highest,protocol \
        hi,2,1,50,b:1ms,max,inherit 'lo,1,9,50,a:8ms@0ms;b:1ms@2ms,,'
    expect blocking "1 0" --kernel linux
    expect blocking "6 0" --kernel freertos
    sed -i '/^hi/s/b:1ms/a:1ms/' t.csv
    expect blocking "8 0" --kernel freertos
    expect blocking "9 0" --kernel zephyr
}

@test "under Zephyr a holder turns cooperative" {
    table t.csv task,priority,wcet,period,deadline,preemptive,resources,highest,protocol \
        radio,-2,0.4,5,2,no,,min,inherit driver,-1,0.5,20,20,no,bus,, logger,7,10,100,100,yes,bus,,
    expect response_bound "0.9 11.7 11.7"
    expect response_bound "10.4 11.7 11.7" --kernel zephyr
    contains "$(opam-rta t.csv 2>&1)" 'would not hold on zephyr, first for "radio"'
}

@test "only on a CAN bus does a frame get in just as the blocked one would start" {
    table t.csv task,priority,wcet,period,preemptive,highest a,1,1,4,no,min b,2,2,50,no, c,3,3,50,no,
    expect response_bound "4 6 6"
    expect response_bound "4 7 6" --kernel can
}

@test "a spin lock waits for one holder on each other core, and another lock for all of them" {
    table t.csv task,priority,wcet,period,core,resources \
        top,2,1,50,0, a,1,4,50,0,q:1ms b,2,4,50,1,q:2ms c,1,4,50,1,q:3ms d,1,6,50,2,q:5ms
    expect response_bound "10 13 19 20 10" --protocol spin
    expect response_bound "2 22 20 15 20" --protocol ceiling
}

@test "a chain that takes longer than its end-to-end deadline misses" {
    table t.csv task,wcet,period,triggers,core,end_to_end a,8,20,b,0, b,8,,,1,10
    expect end_to_end_bound "8 16"
    expect margin "2 -6"
    expect schedulable "yes no"
}

@test "a chain does not interfere with itself" {
    table t.csv task,priority,wcet,period,deadline,triggers gyro,3,1,10,4,ekf ekf,2,3,,,pwm pwm,1,3,,,
    expect response_bound "1 3 3"
    expect end_to_end_bound "1 4 7"
    table t.csv task,priority,wcet,period,triggers read,1,1,7,act act,2,5,,
    expect response_bound "1 5"
}

@test "but the backlog that its earlier task leaves falls on its later one" {
    table t.csv task,priority,wcet,period,triggers first,3,10,50,last other,2,1,2, last,1,1,,
    expect response_bound "10 11 12"
}

@test "another task's job counts once for a chain on one core" {
    table t.csv task,priority,wcet,period,triggers other,3,4,50, first,1,2,50,last last,2,3,,
    expect response_bound "4 6 7"
    expect end_to_end_bound " 6 9"
}

@test "a chain that returns to its core has the bounds of pyCPA" {
    table t.csv task,priority,wcet,period,triggers,core a,1,3,6,b,0 b,2,5,,c,1 c,3,2,,,0
    expect response_bound "15 17 8"
}

@test "on several cores a backlog is blocked once, not once for each job" {
    table t.csv task,priority,wcet,period,deadline,preemptive,cores \
        a,3,1,10,50,no,2 b,2,12,100,100,no, c,1,12,100,100,no,
    expect response_bound "13 14 14"
}

@test "overload is sure only through tasks that no other core can hold back" {
    table t.csv task,priority,wcet,period,core,resources a,3,6,10,0,bus b,2,6,10,0, c,1,6,10,0, far,1,90,100,1,bus
    expect schedulable "unknown unknown no unknown"
}

@test "nor do lower tasks block more often than they arrive" {
    table t.csv task,priority,wcet,period,preemptive,cores a,4,1,3,yes,2 b,3,5,40,yes, c,2,12,100,no, d,1,12,100,no,
    expect schedulable "unknown yes yes yes"
}
