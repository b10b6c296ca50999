#!/usr/bin/env bats
# shellcheck disable=SC2154 # `run` sets variables.
load helpers
load convert

# compiles CONDITION: with tasks.h, strictly, and the condition holds.
compiles() {
    printf '#include "tasks.h"\n#include "tasks.h"\n_Static_assert(%s, "");\n' "$1" |
        cc -std=c11 -Wall -Wextra -Wpedantic -Werror -fsyntax-only -x c -
}

# events TASK: the kinds and values of that task's events in the JSON on standard input.
events() {
    sed -n "/^    \"$1\": {/,/^    }/s/^          \"\([a-z]*\)[0-9][0-9]*\": /\1 /p" | tr -d '",' | xargs
}

@test "a header has each priority, threshold and final region" {
    table tasks.csv task,isr,priority,threshold,final_region,wcet,period \
        'speed loop,,2,,0.25,1,10' log,,-1,2,,1,20 CanRx-1,yes,7,,,0.1,5
    opam-convert --to c tasks.csv -o tasks.h
    compiles 'PRIORITY_SPEED_LOOP == 2 && 1 - PRIORITY_LOG == 2 && PRIORITY_CANRX_1 == 7'
    compiles 'THRESHOLD_LOG == 2 && FINAL_REGION_NS_SPEED_LOOP == 250000'
    equal "$(grep -c '^#define' tasks.h)" 6
    opam-convert --to c --prefix APP_ tasks.csv -o tasks.h
    compiles 'APP_PRIORITY_LOG == -1'
    refused '--prefix: "1a" cannot start a name in C' --to c --prefix 1a tasks.csv
}

@test "any names become distinct macros, and stay inside their comments" {
    # shellcheck disable=SC1003 # a name that ends in a backslash
    table tasks.csv subject,task,priority,wcet,period '*/x,a b,1,1,99' '*/x,a-b,2,1,99' \
        '*/x,A_B_2,3,1,99' '*/x,*/ int x /*,4,1,99' '*/x,c??/,5,1,99' '*/x,d\,6,1,99' \
        $'*/x,"e\n#error",7,1,99' '*/x,温度,8,1,99' '*/x,***,9,1,99' $'*/x,f\xe2\x80\xaeg,10,1,99'
    run -0 opam-convert --to c tasks.csv -o tasks.h
    contains "$output" '"a-b" is written as A_B_3, since another task is A_B'
    compiles 'PRIORITY_A_B == 1 && PRIORITY_A_B_3 == 2 && PRIORITY_A_B_2 == 3 && PRIORITY_INT_X == 4'
    compiles 'PRIORITY_C == 5 && PRIORITY_D == 6 && PRIORITY_E_ERROR == 7 && PRIORITY_UNNAMED == 9'
    compiles 'PRIORITY_U6E29_U5EA6 == 8 && PRIORITY_F_U202E_G == 10'
}

@test "a header or JSON needs priorities, and one subject" {
    table bare.csv task,wcet,period a,1,10
    table two.csv subject,task,priority,wcet,period x,a,1,1,10 y,a,1,1,10
    for format in c rt-app; do
        refused "a has none; pipe the table through" --to $format bare.csv
        refused "take one subject, and here are 2: x, y" --to $format two.csv
    done
}

@test "rt-app gets a job's events in order" {
    table tasks.csv task,priority,wcet,period,offset,resources,triggers,protocol \
        'a,30,2,10,1,m:1ms@0.5ms;n:0.25ms@1.25ms,c,inherit' 'b,10,1,20,,m;n,,' c,20,1,,,,,
    opam-convert --to rt-app tasks.csv >tasks.json
    equal "$(events a <tasks.json)" "run 500 lock m run 750 lock n run 250 unlock n unlock m run 500 \
resume trigger;2 timer {ref: unique period: 10000 mode: absolute}"
    contains "$(events b <tasks.json)" "lock m lock n run 1000 unlock n unlock m timer"
    equal "$(events c <tasks.json)" "suspend trigger;2 run 1000"
    equal "$(sed -n 's/.*"\(priority\|delay\|pi_enabled\)": \(.*\),/\2/p' tasks.json | xargs)" \
        "true 30 101000 10 100000 20 0"
}

@test "rt-app gets Linux's priorities and the cores" {
    table tasks.csv task,isr,priority,wcet,period,kernel,cores a,,0,1,10,rtems,2 b,,7,1,10,, \
        c,,7,1,10,, d,yes,9,1,10,,
    opam-convert --to rt-app --horizon 30s tasks.csv >tasks.json
    equal "$(sed -n 's/.*"\(priority\|duration\)": \(.*\),/\2/p' tasks.json | xargs)" "30 2 1 1 3"
    equal "$(grep -c '"cpus": \[0, 1\]' tasks.json)" 4
}

@test "rt-app's names are text, and no paths" {
    table tasks.csv task,priority,wcet,period,resources '"../a""\",2,1,10,"m""\"' \
        '".._a""\",1,1,10,"m""\"'
    run -0 --separate-stderr opam-convert --to rt-app tasks.csv
    contains "$output" '".._a\"\\": {'
    contains "$output" '".._a\"\\_2": {'
    contains "$output" '"lock0": "m\"\\",'
}

@test "what rt-app cannot run is refused by name" {
    table tasks.csv task,priority,wcet,period,resources a,2,1,10,m b,1,1,10,m
    refused "m: rt-app cannot run this lock's protocol" --to rt-app --protocol ceiling tasks.csv
    table tasks.csv task,priority,wcet,period,preemptive a,2,1,10,no
    refused "a: rt-app cannot run a task that is not preemptive" --to rt-app tasks.csv
    opam-gen --tasks 100 | opam-assign --method dm >tasks.csv
    refused "100 priority levels, and SCHED_FIFO has 99" --to rt-app tasks.csv
}

@test "Markdown shows a table of results with units, and rounds only its reals" {
    table t.csv subject,task,response_bound,mean_margin,note 's,007,1234.56789,0.24205133729730513,a|b' \
        's,*x* <i> a_b,,12.5,'
    equal "$(opam-convert --to markdown t.csv)" \
        '| subject | task            | response_bound (ms) | mean_margin (ms) | note |
| ------- | --------------- | ------------------: | ---------------: | ---- |
| s       | 007             |          1234.56789 |           0.2421 | a\|b |
| s       | \*x\* \<i\> a_b |                     |             12.5 |      |'
}

@test "a page is well formed, whatever the names" {
    table tasks.csv subject,task,wcet,period '</title>&,<script>alert(1)</script>,1,10'
    opam-rta tasks.csv | opam-convert --to html >page.html
    equal "$(xmllint --xpath 'concat(count(//script), //title, //td[2])' page.html)" \
        '0</title>&<script>alert(1)</script>'
}

@test "every command's table, joined tables and models make documents" {
    opam-sim "$EXAMPLES/drone.csv" >joined.csv
    opam-coevo --method rs --cycles 1 --runs 2 "$EXAMPLES/drone.csv" | tee -a joined.csv |
        opam-metrics >indicators.csv
    opam-convert --to html joined.csv indicators.csv "$SEEDS/mast/plant.txt" >page.html
    equal "$(xmllint --xpath 'count(//table)' page.html)" 4
    equal "$(xmllint --xpath 'string(//table[4]//td[2])' page.html)" sense
    opam-convert --to markdown "$EXAMPLES/drone.csv" >drone.md
    agree "$(opam-rta drone.md | cells response_bound)" \
        "$(opam-rta "$EXAMPLES/drone.csv" | cells response_bound)"
}

@test "a header stops the build where the kernel has too few priorities" {
    table tasks.csv task,isr,priority,wcet,period a,,6,1,10 b,,-3,1,10 irq,yes,15,1,10
    opam-convert --to c --kernel zephyr tasks.csv -o plain.h
    configured() { printf '#define CONFIG_NUM_PREEMPT_PRIORITIES %s\n#define CONFIG_NUM_COOP_PRIORITIES %s\n' "$@" | cat - plain.h >tasks.h; }
    configured 7 3 && compiles 'PRIORITY_A == 6'
    configured 6 3 && run -1 compiles 1
    contains "$output" "CONFIG_NUM_PREEMPT_PRIORITIES to be at least 7"
    configured 7 2 && run -1 compiles 1
    cp plain.h tasks.h && compiles 1
}

@test "a header has CMSIS names, CAN identifiers and threads, and says when a proof is withheld" {
    table tasks.csv task,priority,wcet,period a,osPriorityRealtime,1,10
    opam-convert tasks.csv | opam-convert --to c >tasks.h
    echo 'enum { osPriorityRealtime = 3 };' >>tasks.h
    contains "$(<tasks.h)" "#define PRIORITY_NAME_A osPriorityRealtime"
    opam-convert "$SEEDS/dbc/"* | opam-convert --to c >tasks.h
    compiles 'CAN_ID_SPEED == 0x100 && CAN_ID_TRIP == 0x04000001'
    table tasks.csv task,thread,priority,wcet,period a,work,2,1,10 b,work,,1,10 c,c,1,1,10 d,c,,1,10
    opam-convert --to c tasks.csv -o tasks.h
    compiles 'PRIORITY_WORK == 2 && PRIORITY_B == 2 && PRIORITY_C == 1 && PRIORITY_D == 1'
    table tasks.csv task,priority,wcet,period a,0,1,10
    run -0 opam-convert --to c --kernel linux tasks.csv -o tasks.h
    contains "$output" "not proved" && contains "$(<tasks.h)" "/* Not proved: "
}

# shellcheck disable=SC2016 # a name that looks like a command
@test "a template gets a line for each thread and handler, and nothing else" {
    table tasks.csv task,thread,isr,priority,wcet,period '$(x) %s,,,-1,1,10' X-s,,,4,1,10 \
        'a,Work q,,2,1,10' 'b,Work q,,2,1,10' 1ms,,yes,7,1,10
    run -0 --separate-stderr opam-convert --template '{name} = { P_{NAME}, {priority} } %s' tasks.csv
    equal "$output" 'x_s = { P_X_S, -1 } %s
X_s_2 = { P_X_S_2, 4 } %s
Work_q = { P_WORK_Q, 2 } %s
_1ms = { P_1MS, 7 } %s'
    refused '{prio} is not {name}, {NAME} or {priority}' --template '{prio}' tasks.csv
    refused '--template goes with --to c' --to html --template x tasks.csv
}

@test "rt-app sleeps in waits, and the rows of a thread take turns" {
    table tasks.csv task,thread,priority,wcet,period,resources,waits \
        'a,,3,2,10,m:1ms@0.5ms,m:300us@0.5ms;100us@1.5ms' b,q,2,1,20,m:0.1ms@0ms, c,q,2,1,20,,
    opam-convert --to rt-app tasks.csv >tasks.json
    contains "$(events a <tasks.json)" "run 500 lock m sleep 300 run 1000 unlock m sleep 100 run 500 timer"
    contains "$(events c <tasks.json)" "lock thread;1 run 1000 unlock thread;1 timer"
}

# shellcheck disable=SC2016 # dollars of LaTeX
@test "LaTeX gets rules, true signs and powers, and names as text" {
    table t.csv method,a_b,p '[x] \input{y}_--,-2,1.2345678901234567e-05' '50% & $z$~,3,0.5'
    equal "$(opam-convert --to latex t.csv)" '% Needs \usepackage{booktabs}.
\begin{tabular}{lrr}
\toprule
method & a\_b & p \\
\midrule
{[}x] \textbackslash{}input\{y\}\_-{}- & $-$2 & $1.235 \times 10^{-5}$ \\
50\% \& \$z\$\textasciitilde{} & 3 & 0.5 \\
\bottomrule
\end{tabular}'
}

@test "labels reach tables and documents, on any number of threads" {
    opam-gen --tasks 3 --count 100 --label u=low >t.csv
    agree "$(opam-convert -j2 --label k=1 t.csv)" "$(opam-convert -j1 --label k=1 t.csv)"
    contains "$(opam-convert --label k=1 t.csv | tail -n 1)" ,low
    contains "$(opam-convert --explain t.csv)" label_u,,
    table sheet.csv Task,WCET,Period,label_u a,1,10,x
    contains "$(opam-convert --to latex --label k=y sheet.csv | grep ^sheet)" '& y'
    refused "--label is for tables" --to c --label k=1 sheet.csv
}
