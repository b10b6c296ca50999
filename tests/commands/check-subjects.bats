#!/usr/bin/env bats
# Many subjects at once: their verdicts, labels and warnings, on one thread or several.
# shellcheck disable=SC2154,SC2086 # `run` sets variables, and a command is several words.

load helpers

@test "a subject's verdict is that of its worst hard task" {
    table t.csv subject,task,wcet,period,deadline,deadline_type,offset,highest \
        x,a,1,10,,,,max x,b,20,40,10,soft,, y,a,2,10,2,,0,max y,b,2,10,3,,5, z,a,6,10,,,,max z,b,6,10,,,,
    equal "$(opam-rta --by subject t.csv)" "subject,tasks,load,schedulable
x,2,0.6,yes
y,2,0.4,unknown
z,2,1.2,no"
}

@test "rows, remarks and the status do not depend on the threads" {
    opam-gen --count 150 -n 4 -u 0.95 >t.csv
    echo 'seed1-set70,broken' >>t.csv
    for command in "opam-rta --check" "opam-rta --by cause" "opam-sim --horizon 50"; do
        run -2 --separate-stderr $command -j 1 t.csv
        rows=$output remarks=$stderr
        run -2 --separate-stderr $command -j 3 t.csv
        equal "$output" "$rows"
        equal "$stderr" "$remarks"
    done
}

@test "past ten subjects, each kind of warning takes one line" {
    table t.csv subject,task,priority,wcet,period,levels,kernel_tick s{1..30},a,9,1,15,1..5,10
    run -1 --separate-stderr opam-rta --strict t.csv
    equal "$(grep -c '(and 29 more of this kind)$' <<<"$stderr") $(wc -l <<<"$stderr")" "2 2"
}

@test "labels go last, and the next command carries them on" {
    table t.csv task,wcet,period a,1,10
    equal "$(opam-assign --label u=0.5 t.csv | opam-rta --by subject --label n=1)" \
        "subject,tasks,load,schedulable,label_u,label_n
t,1,0.1,yes,0.5,1"
    for label in u u= =1 'a b=1'; do
        run -2 opam-rta --label "$label" t.csv
    done
    run -2 opam-rta --label u=1 --label u=2 t.csv
}

@test "a front's own labels go into every view, and each experiment keeps its pick" {
    table t.csv task,wcet,period,label_u a,1,10,7 b,2,10,7
    table front.csv run,solution,order,label_cycle '1,1,a;b,5' '1,1,b;a,10' '1,2,b;a,5'
    run -0 opam-sim --by assignment --priorities front.csv t.csv
    equal "$(cells label_cycle <<<"$output"), $(cells label_u <<<"$output")" "5 5 10, 7 7 7"
    equal "$(cells picked <<<"$output" | grep -o yes | xargs)" "yes yes"
    equal "$(opam-sim --priorities front.csv t.csv | cells label_cycle)" "5 5 5 5 10 10"
}

@test "--settings gives each subject its own, below the flags" {
    table t.csv subject,task,wcet,period x,a,6,10 x,b,6,10 y,a,6,10 y,b,6,10
    table settings.csv subject,cores y,2
    equal "$(opam-rta --by subject --settings settings.csv t.csv | cells schedulable)" "no yes"
    equal "$(opam-rta --by subject --settings settings.csv --cores 1 t.csv | cells schedulable)" "no no"
}

@test "where nothing can vary, the worst sequence for a task is the only one" {
    table t.csv task,wcet,period motors,1,10
    equal "$(opam-sim --check --by job --horizon 9 --sequence motors t.csv | cells finish)" 1
    run -2 opam-sim --check --sequence other t.csv
}
