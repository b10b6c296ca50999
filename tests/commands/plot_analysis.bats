# The charts of opam-rta's causes and headroom.
# shellcheck disable=SC2154 # `run` sets $stderr.
load helpers

text() {
    opam-plot --format text "$@"
}

# row NAME: that row of the text picture in $output.
row() {
    grep -m 1 -E "^ *$1 " <<<"$output"
}

causes() {
    table causes.csv subject,task,cause,source,resource,jobs,time,deadline \
        s,hi,blocking,lo,spi,1,0.2,0.3 s,hi,own,hi,,1,0.1,0.3 \
        s,me,preemption,hi,,4,5,5 s,me,spin,lo,fifo,1,2,5 s,me,own,me,,1,1,5 s,me,jitter,,,,1,5 \
        s,lo,,,,,,9
}

@test "a bound is a stack of its causes, in shares of its deadline" {
    causes
    run -0 text causes.csv
    equal "$(row hi)" "hi ###########bbbbbb[lo: spi]bbbbb|                             0.3 / 0.3 = 100%"
    equal "$(row me)" "me ######jjjjjjjssss[lo]ssss======|==========[hi]===========        9 / 5 = 180%"
    contains "$(row lo)" "no bound"
    contains "$output" "me: the largest part is preemption by hi, 5 ms."
    # 0.2 and 0.1 meet a deadline of 0.3, although their sum as binary fractions does not.
    [[ $output != *"hi: the largest"* ]]
    for format in svg png pdf; do opam-plot causes.csv -o "causes.$format"; done
    contains "$(<causes.svg)" ">lo: spi<"
}

@test "without deadlines, the bounds are drawn in milliseconds" {
    causes
    run -0 text < <(cut -d, -f1-7 causes.csv)
    contains "$output" "bound (ms)"
    [[ $output != *deadline* && $(row me) == "me ######"*"=  "*" 9" ]]
}

@test "before and after share one axis" {
    table s.csv subject,task,cause,time,deadline s,a,own,1,2 s,b,own,6,2
    table after.csv subject,task,cause,time,deadline s,a,own,1,2 s,b,own,1,2
    run -0 text s.csv after.csv
    equal "$(grep '^a ' <<<"$output" | uniq -c | awk '{ print $1 }')" 2
    [[ $output == *"s, after"* && $output != *"s, s"* ]]
    table s.csv subject,task,wcet,max_wcet,limited_by s,a,1,2,b s,b,1,3,b
    table after.csv subject,task,wcet,max_wcet,limited_by s,a,1,2,b s,b,1,9,b
    equal "$(text s.csv after.csv | grep '^a ' | uniq -c | awk '{ print $1 }')" 2
}

@test "the causes of joined tables are not added up" {
    causes
    run -0 text < <(cat causes.csv causes.csv)
    contains "$output" "s, table 2"
    equal "$(grep -c ' 9 / 5 = 180%$' <<<"$output")" 2
}

@test "headroom shows how far each wcet may grow, or must shrink" {
    table room.csv subject,task,wcet,max_wcet,limited_by good,a,1,2,b good,b,4,6,b good,c,3,3,c \
        bad,a,1,0.5,b bad,b,4,,b
    run -0 text --subject good room.csv
    contains "$output" "all hard deadlines are still proved"
    equal "$(row a)" "a    ++++++++++++++++++++++++++++++++++++++++++++++++++++++++++++     1 to 2 (b)"
    equal "$(row b)" "b    ++++++++++++++++++++++++++++++                                   4 to 6 (b)"
    equal "$(row c)" "c    |                                                                3 to 3 (c)"
    run -0 text --subject bad room.csv
    contains "$output" "Any one of these cuts"
    [[ $(row a) == *"--------"*"1 to 0.5 (b)" && $(row b) == *"no cut is enough" ]]
    for format in svg png pdf; do opam-plot room.csv -o "room.$format"; done
    contains "$(<room.svg)" ">must shrink<"
}

@test "of many tasks, those with the least room are drawn" {
    { echo task,wcet,max_wcet,limited_by && seq 200 | awk '{ print "t" $1 ",1," 201 - $1 ",x" }'; } >room.csv
    run -0 text room.csv
    contains "$output" "The 80 of 200 tasks with the least room."
    contains "$output" "log scale"
    equal "$(grep -oE '^t[0-9]+' <<<"$output" | sed -n '1p;$p' | xargs)" "t121 t200"
}

@test "a cause or a wcet that cannot be drawn is refused" {
    table bad.csv task,cause,time a,luck,1
    refuses 'bad.csv:2: cause: "luck" is not own,' opam-plot bad.csv
    table bad.csv task,cause,time a,,1
    refuses 'bad.csv:2: cause: a time needs its cause' opam-plot bad.csv
    table bad.csv task,wcet,max_wcet,limited_by a,0,1,a
    refuses 'bad.csv:2: wcet: must be above 0' opam-plot bad.csv
    table system.csv subject,core,tasks,load,max_scale,limited_by s,0,3,0.5,2,a
    refuses "nothing to draw" opam-plot system.csv
}

@test "where a chain's deadline binds, the bar starts with the chain's earlier tasks" {
    table chain.csv task,wcet,period,priority,triggers,end_to_end,deadline sense,9,100,2,act,, act,2,,1,,10,100
    run -0 text < <(opam-rta --by cause chain.csv)
    [[ $(row act) == "act  "ccc*"11 / 10 = 110%" || $(row act) == "  act "ccc*"11 / 10 = 110%" ]]
    contains "$output" "act: the largest part is the chain before it, 9 ms."
    contains "$(opam-rta chain.csv | text)" "least margin -1 ms (act)"
}

@test "waits show in causes and schedules, and rows with nothing in the window do not" {
    table causes.csv task,cause,time,deadline t,own,1,4 t,wait,3,4
    run -0 text causes.csv
    [[ $(row t) == "t ###"*www*"4 / 4 = 100%" ]]
    table slices.csv task,job,state,start,end,arrival,deadline early,1,running,0,1,0,50 \
        t,1,running,10,12,10,30 t,1,waiting,12,18,10,30 t,1,running,18,20,10,30
    run -0 text --from 10 --to 60 slices.csv
    [[ $(row t) == *#www*w#* && $output == *"w waiting"* && $output != *early* ]]
}

@test "a withheld proof is not drawn as a want of cuts" {
    table doubtful.csv task,wcet,period,jitter t,1,10,'2 ticks'
    run -0 text < <(opam-rta --by headroom doubtful.csv)
    contains "$output" "withholds the proof"
    [[ $output != *cut* ]]
}
