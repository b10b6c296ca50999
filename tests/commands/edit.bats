#!/usr/bin/env bats
# shellcheck disable=SC2154 # `run` sets variables.
load helpers

# edits BEFORE AFTER [FLAG...]: --edit turns the one text into the other. Both are formats of printf.
# shellcheck disable=SC2059
edits() {
    printf "$1" >t.csv
    printf "$2" >expected.csv
    opam-assign --method dm --edit "${@:3}" t.csv >edited.csv
    cmp edited.csv expected.csv || { cat -A edited.csv && return 1; }
}

@test "repairing the printer in place changes one line" {
    cp "$EXAMPLES/printer.csv" t.csv
    opam-assign --method repair --edit -o t.csv t.csv
    equal "$(diff "$EXAMPLES/printer.csv" t.csv | grep -c '^>')" 1
    opam-rta --check t.csv
    cp t.csv repaired.csv
    opam-assign --method repair --edit <t.csv | cmp - repaired.csv
}

@test "titles, comments, units, quotes, encodings and line ends stay" {
    start='\xef\xbb\xbf"Tasks; v2"\r\n# a "comment\r\nNote;Task;WCET (\xc2\xb5s);Period (ms);Prio\r\n'
    edits "$start"'"x;\r\n""y";a;1,5;10; "1" \r\n\r\n;b;2;20;2\r\n;Total;3,5;;' \
        "$start"'"x;\r\n""y";a;1,5;10; "2" \r\n\r\n;b;2;20;1\r\n;Total;3,5;;'
    edits 'task,wcet,period,priority\rcaf\xe9,1,10,1\rb,1,20,2\r' 'task,wcet,period,priority\rcaf\xe9,1,10,2\rb,1,20,1\r'
    for encoding in UTF-16LE UTF-16BE; do
        printf '\xef\xbb\xbftask\twcet\tperiod\n温ĉ\t1\t10\nb\t1\t20\n' | iconv -f UTF-8 -t $encoding |
            opam-assign -m dm --edit | iconv -f $encoding -t UTF-8 >edited.csv
        equal "$(tail -n +2 edited.csv)" $'温ĉ\t1\t10\t2\nb\t1\t20\t1'
    done
}

@test "a changed cell keeps its style" {
    for pair in 'tskIDLE_PRIORITY + 1/tskIDLE_PRIORITY + 2' '0x001/0x002' '1.0/2.0' \
        'osPriorityLow/osPriorityHigh' '1 (lowest)/2 (highest)'; do
        low=${pair%/*} high=${pair#*/}
        edits "task,wcet,period,priority\na,1,10,$low\nb,1,20,$high\n" \
            "task,wcet,period,priority\na,1,10,$high\nb,1,20,$low\n" --levels given
    done
    edits 'task,wcet,period,priority\na,1,10,NVIC 7\nb,1,20,NVIC 5\n' \
        'task,wcet,period,priority\na,1,10,NVIC 5\nb,1,20,NVIC 7\n' --isr-levels given
}

@test "a missing column is added, and settings given as flags are not" {
    edits 'task,wcet,period,note\n,ms,ms,\na,1,10\nb,1,20,x\n' \
        'task,wcet,period,note,priority\n,ms,ms,,\na,1,10,,1\nb,1,20,x,2\n' --highest min --levels 1..2
    edits '| task | wcet | period |\n|---|---|---|\n| **a** | 1 | 10 |\n' \
        '| task | wcet | period | priority |\n|---|---|---| --- |\n| **a** | 1 | 10 | 1 |\n'
    edits 'task,wcet,period\na,1,10\ntask,wcet,period\nb,1,20\n' \
        'task,wcet,period,priority\na,1,10,2\ntask,wcet,period,priority\nb,1,20,1\n'
}

@test "one row goes on giving a thread's priority, and every sequence gets the new ones" {
    edits 'task,thread,wcet,period,priority\na,q,1,10,1\nb,q,1,10,\nc,,1,20,2\n' \
        'task,thread,wcet,period,priority\na,q,1,10,2\nb,q,1,10,\nc,,1,20,1\n'
    table t.csv task,wcet,min_interarrival,priority a,1,10,1 b,1,20,2
    opam-arrivals -m random -n 2 --horizon 50 t.csv | opam-assign -m dm --edit >edited.csv
    equal "$(cells priority <edited.csv) / $(cells sequence <edited.csv | wc -w)" "2 1 2 1 / 4"
}

@test "every method's sheet reads back as its table does" {
    opam-gen --tasks 5 -u 0.9 --count 4 --deadlines constrained >t.csv
    for method in opa repair opta fnr-pa 'dm --partition worst-fit --cores 2'; do
        # shellcheck disable=SC2086 # a method with its flags
        agree "$(opam-assign -m $method --edit t.csv | opam-rta | cells response_bound)" \
            "$(opam-assign -m $method t.csv | opam-rta | cells response_bound)"
    done
    agree "$(opam-coevo --pick --cycles 5 --edit t.csv | cells priority)" \
        "$(opam-coevo --pick --cycles 5 t.csv | cells priority)"
}

@test "a sheet that would not read back, or that has a bad subject, is left alone" {
    table t.csv 'task,wcet,period,threshold' 'a,2,5,over 5 V' b,4,7,
    table bad.csv subject,task,wcet,period x,a,1,10 y,a,0,10
    for file in t.csv bad.csv; do
        cp $file before
        run -2 opam-assign -m opta --edit -o $file $file
        cmp $file before
    done
    refuses 'takes one file' opam-assign --edit t.csv bad.csv
}
