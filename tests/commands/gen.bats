#!/usr/bin/env bats
# shellcheck disable=SC2154 # `run` sets $stderr.
load helpers

# distinct COLUMN: its values, each once, sorted.
distinct() {
    cells "$1" | tr ' ' '\n' | sed '/^$/d' | sort -un | xargs
}

# load_of DIGITS: the total utilisation of a table with implicit deadlines.
load_of() {
    awk -F, -v digits="$1" 'NR > 1 { sum += $5 / $6 } END { printf "%.*f\n", digits, sum }'
}

@test "the defaults are the paper's" {
    opam-gen >t.csv
    equal "$(head -1 t.csv)" \
        subject,task,type,priority,wcet,deadline,deadline_type,period,min_interarrival,max_interarrival,horizon,tick
    equal "$(grep -c ,periodic, t.csv) $(grep -c ,aperiodic, t.csv) $(grep -c ,hard, t.csv)" "12 8 20"
    equal "$(distinct horizon <t.csv) $(distinct tick <t.csv) $(load_of 4 <t.csv)" "2000 0.001 0.7000"
}

@test "a subject depends on the seed and its number, not on the count" {
    opam-gen --seed 7 --count 5 >five.csv
    equal "$(opam-gen --seed 7 --count 2)" "$(head -41 five.csv)"
    equal "$(cut -d, -f1 five.csv | uniq | sed -n '2p;$p' | xargs)" "seed7-set1 seed7-set5"
    [[ $(opam-gen --seed 8 | cells wcet) != "$(opam-gen --seed 7 | cells wcet)" ]]
}

@test "deadlines, resources and aperiodic tasks leave the execution times alone" {
    agree "$(opam-gen --deadlines constrained --resources 3 --aperiodic 1 | cells wcet)" \
        "$(opam-gen | cells wcet)"
}

@test "sections, jitter and handlers are added to the same tasks" {
    opam-gen --resources 3 --sections 0.2 --jitter 0.1 --handlers 4 >t.csv
    equal "$(head -1 t.csv | cut -d, -f11-)" resources,jitter,isr,horizon,tick
    agree "$(cut -d, -f1-3,5-10 t.csv)" "$(opam-gen | cut -d, -f1-3,5-10)"
    agree "$(cells jitter <t.csv)" "$(opam-gen --jitter 0.1 | cells jitter)"
    equal "$(grep -oE 'r[0-9]+:[0-9.]+ms@[0-9.]+ms' t.csv | cut -d: -f1 | sort | xargs)" "r1 r1 r2 r2 r3 r3"
    equal "$(grep -c ,yes, t.csv)" 4
}

@test "handlers and threads are each numbered in the kernel's direction" {
    # numbers OPTION...: from the shortest period up.
    numbers() {
        opam-gen -n 5 --handlers 2 --aperiodic 0 --granularity 0.001 "$@" | sort -t, -k6,6g | cells priority
    }
    equal "$(numbers)" "2 1 3 2 1"
    equal "$(numbers --kernel freertos)" "1 2 3 2 1"
    equal "$(numbers --kernel zephyr)" "1 2 1 2 3"
    equal "$(numbers --highest min --isr-highest max)" "2 1 1 2 3"
}

@test "the settings are written, and --highest turns the numbers round" {
    opam-gen --cores 4 -u 3 --horizon 1.5s --scale 100 --highest min --protocol ceiling --overlap >t.csv
    equal "$(tail -1 t.csv | cut -d, -f11-)" 4,1500,0.001,100,min,ceiling,yes
    equal "$(tail -n +2 t.csv | sort -t, -k4,4n | cut -d, -f6)" "$(tail -n +2 t.csv | cut -d, -f6 | sort -n)"
}

@test "periods come from a list or a grid, and the horizon follows them" {
    opam-gen --periods '2.5, 500us,1s' --range-factor 1.15 >t.csv
    equal "$(distinct deadline <t.csv) $(distinct horizon <t.csv)" "0.5 2.5 1000 1150"
    equal "$(opam-gen -n 200 --periods uniform --period-min 12 --period-max 27 --granularity 5 |
        distinct deadline)" "15 20 25"
}

@test "whatever is written is simulated without a word" {
    while read -ra flags; do
        opam-gen "${flags[@]}" >t.csv
        run -0 --separate-stderr opam-sim --by type t.csv
        equal "$stderr" ""
        contains "$(cells type <<<"$output")" all
    done <<'END'
--count 5 --deadlines constrained --resources 30 --protocol inherit --highest min
--tick 1 --count 20
--count 20 --resources 8 --sections 0.3 --jitter 1 --handlers 5 --kernel freertos
--count 20 --resources 200 --sections 1 --protocol spin --cores 2 --tick 0.1
--tick 0.25 --aperiodic 1 --range-factor 1
--tasks 1 --utilization 1
--tasks 4 --utilization 4 --cores 4 --horizon 0
--tasks 500 --utilization 250 --cores 256 --method randfixedsum --horizon 20
--tasks 4096 --horizon 0
END
}

@test "a full core with harmonic periods is not rounded into a miss" {
    opam-gen -u 1 --periods 10,20,40,80 --aperiodic 0 --tick 0.1 -n 6 --count 50 >t.csv
    equal "$(opam-sim t.csv | distinct misses)" 0
}

@test "flags that may surprise get a warning" {
    run -0 --separate-stderr opam-gen -u 2.5 --cores 2
    contains "$stderr" "2.5 overloads 2 cores"
    run -0 --separate-stderr opam-gen --period-min 1
    contains "$stderr" "no period is below the --granularity, 10 ms"
    run -0 --separate-stderr opam-gen --periods 5 --period-max 7
    contains "$stderr" "overrides --period-min"
}

@test "impossible and hopeless requests are refused" {
    refuses "needs at least 21 --tasks" opam-gen -u 20.5
    refuses "--utilization: must be above 0" opam-gen -u 0
    refuses "use --method randfixedsum" opam-gen -u 19 --cores 20
    refuses "use --method randfixedsum" opam-gen -n 4096 -u 2000
    refuses "--tasks: " opam-gen -n 4097
    refuses "is above --period-max" opam-gen --period-min 2000
    refuses "no multiple of 10 ms lies from 11 to 19 ms" opam-gen --period-min 11 --period-max 19
    refuses "--granularity: 0.5 ms is not a multiple of the tick" opam-gen --tick 1 --granularity 0.5
    refuses "--horizon: 2.5 ms is not a multiple" opam-gen --tick 1 --horizon 2.5
    refuses "--scale: 2.5 ms is not a multiple" opam-gen --tick 1 --scale 2.5
    refuses "use a finer tick" opam-gen --tick 10
    refuses "use a finer tick" opam-gen -u 1e-9
    refuses "at least 2 --tasks" opam-gen -n 1 --resources 1
    refuses "that are not --handlers" opam-gen -n 4 --handlers 3 --resources 1
    refuses "21 is more than the 20 --tasks" opam-gen --handlers 21
    refuses "add --resources" opam-gen --sections 0.5
    refuses "--jitter: " opam-gen --jitter 1.5
    refuses "--overlap: " opam-gen --jitter 0.1 --overlap
    refuses "--range-factor: " opam-gen --range-factor 0.9
    refuses "2^62 ticks" opam-gen --period-max 4e15
    refuses "set a shorter --horizon" opam-gen --horizon 1e12
    refuses "reads no files" opam-gen tasks.csv
    for list in 10,,20 '10,' 0 -5 normal '2,5;10'; do
        refuses "is not a time above 0" opam-gen --periods "$list"
    done
}

@test "a refusal leaves the output file as it was" {
    echo precious >t.csv
    refuses "finer tick" opam-gen --tick 10 -o t.csv
    equal "$(cat t.csv)" precious
}

@test "each value of a list or range gives the subjects of that value alone, with a label" {
    opam-gen -u 0.5..1:0.05 -n 2,3..4 --count 2 >t.csv
    equal "$(distinct label_u <t.csv)" "0.5 0.55 0.6 0.65 0.7 0.75 0.8 0.85 0.9 0.95 1"
    equal "$(distinct label_n <t.csv) $(cut -d, -f1 t.csv | uniq | sed -n '2p;$p' | xargs)" \
        "2 3 4 seed1-u0.5-n2-set1 seed1-u1-n4-set2"
    agree "$(grep -e ^subject -e -u0.85-n3- t.csv)" "$(opam-gen -u 0.85 -n 3 --count 2 --label u=0.85 --label n=3)"
    agree "$(grep -e -u0.85-n3- t.csv | cut -d, -f2-12)" "$(opam-gen -u 0.85 -n 3 --count 2 | tail -n +2 | cut -d, -f2-)"
}

@test "a bad list, or one with a hopeless value, is refused before anything is written" {
    for list in 0.5..1 1..0.5:0.1 0.5..1:0 '0.5,' 0.5,x 0.5...1:0.1 -1..1:1; do
        refuses "--utilization: " opam-gen -u "$list"
    done
    refuses "0.5 is there twice" opam-gen -u 0.5,0.50
    refuses "limit of 1000 values" opam-gen -u 0.1..1:1e-9
    refuses "--tasks: " opam-gen -n 2,2.5
    refuses "needs at least 21 --tasks" opam-gen -u 1,21
    refuses "--label" opam-gen -u 0.5,0.6 --label u=high
}

@test "chains, offsets, long deadlines and runnables are read back with their load" {
    for flags in '--chains 4 --handlers 3 --jitter 0.1 --resources 2' '--offsets --deadlines arbitrary --chains 10' \
        '--method automotive --chains 3 --offsets' '--task-load 0.035..0.035' '--task-load 0..0.04'; do
        # shellcheck disable=SC2086 # Several flags.
        opam-gen $flags --count 3 >t.csv
        run -0 --separate-stderr opam-sim --by type t.csv
        equal "$stderr" ""
    done
}

@test "flags that a law cannot follow are refused" {
    for flag in --tasks=5 --periods=uniform --period-max=50 --aperiodic=0.5 --task-load=0..0.5; do
        refuses "the benchmark decides" opam-gen --method automotive "$flag"
    done
    refuses "limit of 4096 tasks" opam-gen --method automotive -u 100
    refuses "1 ms is not a multiple of the tick" opam-gen --method automotive --tick 0.3
    refuses "have a load from 2 to 6, not 0.7" opam-gen --task-load 0.1..0.3
    refuses "is not a range" opam-gen --task-load 0.3..0.1
    refuses "at least 22 --tasks" opam-gen --chains 11
}
