#!/usr/bin/env bats
# The charts of summaries and ranks, and what a paper needs of any chart.
# shellcheck disable=SC2154 # `run` sets $stderr.
load helpers

text() {
    opam-plot --format text --width 480 "$@"
}

summary() {
    table summary.csv column,method,n,mean,low,high,label_n,label_u \
        schedulable,rm,9,1,0.8,1,5,0.5 schedulable,rm,9,0,0,0.2,5,0.9 schedulable,rm,9,0.4,0.2,0.6,5,0.7 \
        schedulable,opa,9,0.8,0.6,1,5,0.5 schedulable,opa,9,0.6,0.4,0.8,5,0.7 schedulable,opa,9,0.2,0,0.4,5,0.9 \
        schedulable,rm,9,0.2,0,0.4,10,0.5
}

# marks VALUE: the marks on the first line with that label on the left axis.
marks() {
    grep -m 1 "^$1 +" <<<"$output" | tr -cd ox
}

@test "a summary is a line for each method along the label with most values, and a panel for the rest" {
    summary
    run -0 text summary.csv
    equal "$(grep -E '^n = ' <<<"$output" | xargs)" "n = 5 n = 10"
    contains "$output" "load u"
    equal "${lines[0]}" "Share of systems proved"
    equal "$(marks 1.0) $(marks 0.8) $(marks 0.6) $(marks 0.4) $(marks 0.2) $(marks 0.0)" "o x x o x o"
    opam-plot summary.csv -o summary.svg
    contains "$(<summary.svg)" stroke-dasharray
    contains "$(<summary.svg)" fill-opacity
    for format in png pdf; do opam-plot summary.csv -o "summary.$format"; done
}

@test "a summary without a label to go along has a row for each method" {
    table s.csv column,method,mean,low,high hv,a,0.5,0.4,0.6 hv,b,0.9,, gain,a,3,,
    run -0 text --columns hv:max s.csv
    [[ $(grep '^a ' <<<"$output") == *-o-* && $(grep '^b ' <<<"$output") != *-* && $output != *gain* ]]
    cat s.csv s.csv >twice.csv
    refuses '"hv" of "a" is there twice' opam-plot twice.csv
}

@test "ranks are a diagram, with a bar for each group within the critical difference" {
    table ranks.csv indicator,method,subjects,mean_rank,p,critical_difference \
        hv,d,20,4,0.001,1.1 hv,a,20,1,0.001,1.1 hv,c,20,3,0.001,1.1 hv,b,20,2,0.001,1.1
    run -0 text ranks.csv
    contains "$output" "20 subjects; Friedman's p = 0.001"
    equal "$(grep -c === <<<"$output")" 4 # the critical difference, and three pairs
    equal "$(grep -oE '[a-d] [1-4]\.00' <<<"$output" | xargs)" "a 1.00 d 4.00 b 2.00 c 3.00"
    equal "$(sed 's/1\.1$/0.9/' ranks.csv | text | grep -c ===)" 1
    equal "$(sed 's/1\.1$/3.5/' ranks.csv | text | grep -c ===)" 2
}

@test "a picture takes the height asked for, and an empty title leaves no heading" {
    summary
    for height in 300 900; do
        contains "$(opam-plot --height "$height" summary.csv)" "viewBox=\"0 0 960 $height\""
    done
    refuses "needs at least" opam-plot --height 50 summary.csv
    refuses "text takes the lines" text --height 300 summary.csv
    equal "$(text --title '' summary.csv | head -n 1)" "o rm  x opa"
}

@test "any column of numbers can be drawn as boxes" {
    table own.csv subject,label_method,gain,note s,mine,1,x s,mine,3,y s,theirs,2,z
    run -0 text --columns gain own.csv
    contains "$output" "o mine  x theirs"
    refuses 'note: "x" is not a finite number' opam-plot --columns note own.csv
    run -0 --separate-stderr text --columns gain,loss own.csv
    contains "$stderr" 'no row has a number for "loss"'
}

@test "labels keep the fronts of one subject apart" {
    table fronts.csv subject,method,fs,fc,label_cycle s,opam,-2,1,50 s,opam,-1,1,100
    equal "$(text fronts.csv | grep '^s, ' | xargs -d '\n')" "s, cycle = 50 s, cycle = 100"
}
