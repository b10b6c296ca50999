#!/usr/bin/env bats
# A proof that names no kernel warns of those on which it would not hold.
load helpers

@test "a negative priority would make a thread cooperative on Zephyr" {
    table t.csv task,priority,wcet,period,deadline,highest v,-2,1,50,1,min lo,-1,3,50,50,
    contains "$(opam-rta t.csv 2>&1)" 'would not hold on zephyr, first for "v"'
}

@test "jobs that are never preempted could be frames on a CAN bus" {
    table t.csv task,priority,wcet,period,deadline,preemptive \
        a,3,2,4,8,no v,2,3,20,7,no lo,1,2,20,20,no
    contains "$(opam-rta t.csv 2>&1)" 'would not hold on can, first for "v"'
}
