#!/usr/bin/env bats
# What every proposal keeps to, several methods at once, and partitioning.
# shellcheck disable=SC2154 # `run` sets $stderr.
load helpers
load every_command

METHODS=(rm dm dkc opa opa-mld rpa repair epaf fnr-pa opta)

# given COLUMN [OPTION]...: that column of the proposal for t.csv.
given() {
    opam-assign "${@:2}" t.csv 2>warnings | cells "$1"
}

# many KERNEL COUNT: so many light tasks without priorities.
many() {
    seq "$2" | awk -v kernel="$1" 'BEGIN { print "task,wcet,period,kernel" }
        { print "t" $1 ",0.01," 10 + $1 "," kernel }' >t.csv
}

@test "a proposal keeps to the kernel's numbers" {
    many zephyr 20
    equal "$(given priority | tr ' ' '\n' | sort -nu | paste -s -d ' ')" "$(seq -s ' ' 0 14)"
    many linux 120
    equal "$(given priority | tr ' ' '\n' | sort -nu | paste -s -d ' ')" "$(seq -s ' ' 1 99)"
    table t.csv task,priority,wcet,period,kernel a,0,1,20,rtems b,300,1,10,
    for method in dm repair; do
        run -0 opam-assign -m $method --check t.csv
    done
    table t.csv task,priority,wcet,period,kernel a,3,1,20,zephyr b,30,1,10,
    equal "$(given priority -m rm)" "30 3"
}

@test "names of CMSIS-RTOS stay names that both versions have" {
    table t.csv task,priority,wcet,period,kernel a,osPriorityHigh,1,30,freertos \
        b,osPriorityHigh,1,20, c,osPriorityNormal1,1,10,
    equal "$(given priority -m rm)" "32 40 48"
}

@test "handlers keep their side of the isr_limit" {
    table t.csv task,priority,wcet,period,kernel 'fast,NVIC 6,1,10,freertos' 'slow,NVIC 2,1,90,'
    equal "$(given priority -m rm --isr-levels 0..15)" "6 7"
    equal "$(given priority -m rm --isr-levels 0..15 --isr-limit 5)" "6 2"
}

@test "an internal resource has the highest new priority of its users" {
    table t.csv task,priority,threshold,wcet,period,kernel a,4,4,1,50,osek x,3,,1,10, b,2,4,1,5, \
        c,1,4,1,100,
    equal "$(given priority -m rm)" "2 3 4 1"
    equal "$(given threshold -m rm)" "4  4 4"
}

@test "a frame keeps its format, and the others their identifiers" {
    table t.csv task,can_id,priority,wcet,period,kernel a,0x100,134217728,1,20,can \
        b,0x101,134742016,1,40, c,0x102,135266304,1,50, x,0x18FEF100,838332672,1,30,
    equal "$(given new_can_id -m rm)" "0x100 0x101 0x102 0x0403FFFF"
}

@test "what is proved reads back as proved" {
    table t.csv task,priority,wcet,period,deadline,levels,ties fast,1,1,5,2,1,rows slow,1,6,12,12,,
    opam-assign -m opta --check t.csv >out.csv
    run -0 opam-rta --check out.csv
    table t.csv task,wcet,period a,1,5 b,1,10
    opam-assign -m opta --cores 2 --overlap t.csv >out.csv
    run -0 opam-rta --check out.csv
}

@test "priorities that look upside down are named before they are swapped" {
    table t.csv task,priority,wcet,period safety,0,2,5 map,1,8,100
    equal "$(given priority -m repair)" "1 0"
    contains "$(<warnings)" "upside down"
}

@test "a thread's rows move together, and fixed tasks stay" {
    table t.csv task,priority,wcet,period,deadline,thread,fixed,levels radio,23,1,10,10,,yes,1..10 \
        save,2,1,900,900,work,, ui,4,6,50,50,,, key,2,1,20,5,work,,
    for method in "${METHODS[@]}"; do
        read -r radio save ui key <<<"$(given priority -m "$method")"
        equal "$method $radio $save $((key > ui && key <= 10))" "$method 23 $key 1"
    done
}

@test "tasks between two fixed ones get only the numbers that lie there" {
    table t.csv task,priority,wcet,period,fixed top,6,1,10,yes a,1,1,20, b,2,1,30, low,4,1,90,yes
    equal "$(given priority -m rm)" "6 5 5 4"
}

@test "repair retypes one number where one is enough" {
    table t.csv task,priority,wcet,period,deadline,levels a,4,1,90,,1..4 b,3,1,90,, c,2,1,90,, \
        d,1,1,90,2,
    equal "$(given priority -m repair)" "4 3 2 4"
}

@test "--effort gives a search more steps, or fewer" {
    opam-gen -n 60 -u 0.6 | awk -F, -v OFS=, 'NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i }
        NR > 1 { $at["priority"] = NR * 10 } 1' >t.csv
    run -0 --separate-stderr opam-assign -m repair --check --effort 0.001 t.csv
    contains "$stderr" "a greater --effort"
    refuses "--effort" opam-assign --effort 0 t.csv
}

@test "--spare asks for an order that is proved with longer executions" {
    table t.csv task,priority,wcet,period,deadline a,2,2,100,100 b,1,2,100,4
    equal "$(given priority -m repair)" "2 1"
    equal "$(given priority -m repair --spare 10%)" "1 2"
    equal "$(given wcet -m repair --spare 10%)" "2 2"
    run -1 opam-assign --spare 150% --check t.csv
}

@test "several methods write each system once each, with a label" {
    table t.csv task,wcet,period,deadline a,1,10,10 b,1,20,8
    equal "$(given priority -m rm,dm)" "2 1 1 2"
    equal "$(given label_method -m rm,dm)" "rm rm dm dm"
    equal "$(opam-assign -m rm,opta,fnr-pa t.csv | opam-rta --by subject | cells schedulable)" \
        "yes yes yes"
    refuses "named twice" opam-assign -m rm,rm t.csv
    refuses "merge" opam-assign -m rm,dm --label method=x t.csv
}

@test "the three fits bind by falling load" {
    table t.csv task,wcet,period a,6,10 b,5,10 c,45,100 d,1,100
    equal "$(given core --cores 3 --partition first-fit)" "0 1 1 0"
    equal "$(given core --cores 3 --partition best-fit)" "0 1 1 1"
    equal "$(given core --cores 3 --partition worst-fit)" "0 1 2 2"
    refuses "--cores" opam-assign --partition first-fit t.csv
}

@test "a task keeps its core, a thread stays on one, and what fits nowhere goes to the least loaded" {
    table t.csv task,wcet,period,core,thread a,6,10,1, b,3,10,any,w c,3,10,,w d,9,10,tskNO_AFFINITY,
    equal "$(given core --cores 2 --partition first-fit)" "1 1 1 0"
    contains "$(<warnings)" "proved safe"
}

@test "the search finds a partition that no fit does, and keeps a lock's users together" {
    table t.csv task,wcet,period a,4,10 b,4,10 c,3,10 d,3,10 e,3,10 f,3,10
    run -1 opam-assign --cores 2 --partition first-fit --check t.csv
    opam-assign --cores 2 --partition search --check t.csv >out.csv
    run -0 opam-rta --check out.csv
    table t.csv task,wcet,period,resources,protocol a,4,10,r,ceiling b,4,10,, c,3,10,, d,3,10,, \
        e,2,10,r,
    opam-assign --cores 2 --partition search --check t.csv >out.csv
    read -r a _ _ _ e <<<"$(cells core <out.csv)"
    equal "$a" "$e"
}

@test "a chain may be split over cores" {
    table t.csv task,wcet,period,deadline,triggers head,3,10,,tail tail,8,,10,
    equal "$(given core --cores 2 --partition first-fit --check)" "1 0"
    equal "$(<warnings)" ""
}

@test "--keep-arrivals passes the sequences on" {
    table tasks.csv task,type,wcet,min_interarrival,max_interarrival a,sporadic,1,10,20 \
        b,sporadic,1,5,9
    opam-arrivals -m random -n 3 tasks.csv >t.csv
    agree "$(given arrivals --keep-arrivals)" "$(cells arrivals <t.csv)"
    equal "$(given task)" "a b"
    run -0 on_terminal opam-assign -o out.csv t.csv
    contains "$output" "--keep-arrivals"
}

@test "--edit writes the sheet with only the changed cell new" {
    table t.csv '# my board' 'Task;Prio;WCET (us);Period (ms);Deadline (ms)' 'slow;20;5000;20;' \
        'fast;10;700;10;1' 'top;30;10;5;'
    run -0 opam-assign -m repair --edit -o out.csv t.csv
    equal "$(diff t.csv out.csv | grep -c '^>')" 1
    run -0 opam-rta --check out.csv
    refuses "--edit" opam-assign -m rm,dm --edit t.csv
}
