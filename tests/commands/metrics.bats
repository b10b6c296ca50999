#!/usr/bin/env bats
# shellcheck disable=SC2154 # `run` sets $stderr.
load helpers

# figures FORMAT COLUMN...: those columns of the table on standard input, rounded, on one line.
figures() {
    local text column
    text=$(cat)
    for column in "${@:2}"; do
        cells "$column" <<<"$text"
    done | awk -v format="$1" '{ for (i = 1; i <= NF; i++) printf "%s" format, (n++ ? " " : ""), $i }'
}

# values SUBJECT METHOD VALUE...: rows of subject,method,v.
values() {
    printf '%s\n' "${@:3}" | sed "s|^|$1,$2,|"
}

compare_values() {
    { echo subject,method,v; cat; } | opam-metrics --compare --columns v:max "$@"
}

# Two methods of six runs each, of which `zeta` is the better.
fronts() {
    echo subject,method,run,fs,fc
    for run in 1 2 3 4 5 6; do
        printf '%s\n' "s/a,zeta,$run,-1.${run}25,3" "s/a,zeta,$run,-2.5,1$run" "s/a,alpha,$run,-$run.5,2"
    done
}

@test "both definitions give the known figures of one run" {
    table f.csv cost,time 0,1 .1,.9 .9,.1 1,0
    opam-metrics --objectives cost:min,time:min f.csv >i.csv
    equal "$(head -1 i.csv)" subject,method,run,points,hv,gd_plus,igd_plus,spread
    equal "$(figures %.4g points hv gd_plus igd_plus spread <i.csv)" "4 0.38 0 0 0.9333"
    contains "$(cat i.csv)" f,listed,1,
    equal "$(opam-metrics --objectives cost:min,time:min --definitions jmetal f.csv |
        figures %.6f hv spread)" "0.170000 0.000000"
}

@test "each objective has its own direction" {
    table f.csv 'run,Time (s),speed' 1,1,9 2,2,5
    equal "$(opam-metrics --objectives 'Time (s):min,speed:max' f.csv | figures %.4g hv)" "1.21 0.01"
    equal "$(opam-metrics --objectives 'Time (s):max,speed:max' f.csv | figures %.4g hv)" "0.11 0.11"
}

@test "repeats and dominated points count only for jmetal" {
    table f.csv fs,fc 0,1 1,0 1,0 -9,-9
    equal "$(opam-metrics f.csv | figures %.4g points hv)" "2 0.21"
    equal "$(opam-metrics --definitions jmetal f.csv | figures %.4g points hv)" "4 0.99"
}

@test "runs that all find the same point do not differ" {
    table f.csv method,run,fs,fc {a,b},{1,2,3},-4.5,6
    equal "$(opam-metrics f.csv | tail -n +2 | cut -d, -f4- | sort -u)" 1,1.21,0,0,0
    equal "$(opam-metrics --compare f.csv | tail -n +2 | cut -d, -f9- | sort -u)" 4.5,1,1,0.5,negligible,
}

@test "rounding errors make no difference between equally good runs" {
    table f.csv method,run,fs,fc a,{1..6},{'0,1','.3,.9','1,0'} b,{1..6},{'0,1','.9,.3','1,0'}
    equal "$(opam-metrics --compare f.csv | cells p)" "1 1 1 1"
    table even.csv fs,fc 0.1,0.4 0.2,0.3 0.3,0.2 0.4,0.1
    equal "$(opam-metrics even.csv | cells spread)" 0
}

@test "the exact test is used whatever ties other subjects have" {
    { values tied a 1 1 2; values s a 0 1 2 3 9; values tied b 1 2; values s b 4 5 6 7 8 10 11; } |
        compare_values | grep -v ^tied >c.csv
    equal "$(head -1 c.csv)" subject,indicator,a,b,n_a,n_b,mean_a,mean_b,u,p,p_holm,a12,effect,better
    equal "$(figures %.5g n_a n_b mean_a u p p_holm a12 <c.csv)" "5 7 3 5 0.04798 0.04798 0.14286"
    equal "$(cells effect <c.csv) $(cells better <c.csv)" "large b"
}

@test "heavy ties and huge counts of orderings give the known p" {
    equal "$(awk 'BEGIN { split("163 81 40 6 2 1007 362 99 27 13", counts, " ")
        for (i = 0; i < 10; i++) while (counts[i + 1]--) print "s," (i < 5) "," i % 5 + 1 }' |
        compare_values | tee c.csv | cells u) $(figures %.4e p <c.csv)" "246930.5 9.3493e-05"
    equal "$({ values s a {0..33}; values s b {100..133}; } | compare_values | figures %.5g u p)" \
        "0 7.0291e-20"
}

@test "--p-value exact counts orderings with ties, and the default warns of winners that it would not name" {
    { values s a 0 0 0; values s b 1 1 1; values clear a 0 0 0 0; values clear b 1 1 1 1; } >v.csv
    run -0 --separate-stderr compare_values <v.csv
    equal "$(figures %.2g p <<<"$output") $(cells better <<<"$output")" "0.047 0.013 b b"
    contains "$stderr" '--p-value exact would not name 1 of the winners: b over a for v on s (p_holm 0.1)'
    run -0 --separate-stderr compare_values --p-value exact <v.csv
    equal "$(figures %.4g p <<<"$output") $(cells better <<<"$output")$stderr" "0.1 0.02857  b"
    run -0 --separate-stderr compare_values --alpha 0.11 <v.csv
    equal "$stderr" ""
    refuses '--p-value: "best"' opam-metrics --compare --p-value best v.csv
}

@test "the warning follows Holm's correction, and exact says where it is not" {
    { values s a 0 0 0 0; values s b 1 1 1 1; values s c 2 2 2 2; } >v.csv
    contains "$(compare_values <v.csv 2>&1)" 'would not name 3 of the winners'
    { values s a {1..50}; values s b 1 2; } >v.csv
    contains "$(compare_values --p-value exact <v.csv 2>&1)" 'p is still approximate in 1 of the rows'
}

@test "methods keep their order, and the better one depends on the indicator's direction" {
    fronts | opam-metrics --compare >c.csv
    equal "$(cells indicator <c.csv)" "hv gd_plus igd_plus spread"
    equal "$(sed -n 2p c.csv | cut -d, -f1-4,12,14)" s/a,hv,zeta,alpha,1,zeta
    equal "$(sed -n 3p c.csv | cut -d, -f1-4,14)" s/a,gd_plus,zeta,alpha,zeta
}

@test "better follows Holm's p and --alpha" {
    { values s a 1 2 3 4; values s b 5 6 7 9; values s c 8 10 11 12; } >v.csv
    equal "$(compare_values <v.csv | cut -d, -f3,4,14 | xargs)" "a,b,better a,b, a,c, b,c,"
    equal "$(compare_values --alpha 0.1 <v.csv | cells better)" "b c c"
}

@test "fronts and their indicators give the same comparison" {
    fronts >f.csv
    equal "$(opam-metrics f.csv | opam-metrics --compare)" "$(opam-metrics --compare f.csv)"
    equal "$(opam-metrics f.csv | opam-metrics --compare --columns points:max,hv:max)" \
        "$(opam-metrics --compare --columns points:max,hv:max f.csv)"
    opam-metrics f.csv | cut -d, -f1-3,5,8 >i.csv
    equal "$(opam-metrics --compare i.csv i.csv 2>&1 | grep -c 'there twice')" 1
    equal "$(opam-metrics --compare i.csv | cells indicator)" "hv spread"
}

@test "files may be named or joined, whatever their columns' order" {
    fronts >f.csv
    grep -v alpha f.csv >a.csv
    grep -v zeta f.csv | awk -F, -v OFS=, '{ print $5, "x", $4, $3, $2, $1 }' >b.csv
    agree "$(opam-metrics a.csv b.csv)" "$(opam-metrics f.csv)"
    equal "$(cat a.csv b.csv a.csv | opam-metrics)" "$(opam-metrics f.csv)"
}

@test "a decimal comma may be settled by a later row" {
    table clean.csv subject,run,fs,fc s,1,-11.070,3 s,2,-12.250,4 s,2,-0.5,1
    tr ,. ';,' <clean.csv >comma.csv
    equal "$(opam-metrics comma.csv)" "$(opam-metrics clean.csv)"
    head -3 comma.csv >unsettled.csv
    refuses 'unsettled.csv:2: fs: "-11,070" is ambiguous' opam-metrics unsettled.csv
    table thousands.csv 'fs;fc' '1.234;1' '0,5;2'
    refuses 'thousands.csv:2: fs: "1.234" is ambiguous' opam-metrics thousands.csv
}

@test "a cell that is no finite number is refused by line" {
    for cell in NaN '' inf 1e999 0x10 3x; do
        table f.csv method,fs,fc a,1,2 "b,3,$cell"
        refuses "f.csv:3: fc: \"$cell\" is not a finite number" opam-metrics --compare f.csv
    done
}

@test "a bad row costs only its subject, and no output file" {
    table f.csv subject,fs,fc bad,1,2 good,1,2 bad,NaN,2
    run -2 --separate-stderr opam-metrics f.csv
    equal "$(cells subject <<<"$output")" good
    run -2 opam-metrics f.csv -o f.csv
    contains "$(cat f.csv)" bad,NaN
}

@test "bad tables and flags are refused" {
    fronts >f.csv
    table other.csv cost,time 1,2
    table i.csv method,hv a,1
    refuses 'no column "fs"; name the objectives with --objectives' opam-metrics other.csv
    refuses 'no column "fs"' opam-metrics --compare other.csv
    refuses 'i.csv:1: the header has no column "fs", which the first' opam-metrics --compare f.csv i.csv
    refuses 'no column "seconds"' opam-metrics --compare --columns seconds:min f.csv
    refuses 'f.csv:3: run: run "1" of "zeta" is there twice' opam-metrics --compare --columns fs:max f.csv
    refuses "empty" opam-metrics /dev/null
    refuses "name two columns" opam-metrics --objectives fs:max f.csv
    refuses '"fs" is not NAME:min or NAME:max' opam-metrics --objectives fs,fc f.csv
    refuses '"FS" is there twice' opam-metrics --objectives fs:max,FS:min f.csv
    refuses "--columns needs --compare, --summary or --ranks" opam-metrics --columns hv:max f.csv
    refuses "drop --objectives" opam-metrics --compare --objectives a:min,b:min --columns c:min f.csv
    printf 's,%s,1\n' {0..1000} >many.csv
    refuses "past the limit of 1000" compare_values <many.csv
}

@test "a front past the limit is refused, and costs only its subject" {
    # line SUBJECT RUN FIRST LAST: points of which none dominates another.
    line() { seq "$3" "$4" | sed "s/.*/$1,$2,&,-&/"; }
    { echo subject,run,fs,fc && line long 1 0 20000 && line short 1 1 3; } >f.csv
    run -2 --separate-stderr opam-metrics f.csv
    equal "$stderr" "opam-metrics: long: a run's front has 20001 points, past the limit of 20000"
    equal "$(cells subject <<<"$output")" short
    { echo subject,run,fs,fc && line s 1 0 10000 && line s 2 10001 20000; } >f.csv
    refuses "all runs together has 20001 points" opam-metrics f.csv
    { echo run,fs,fc && seq 0 20000 | sed 's/.*/1,&,&/'; } >dominated.csv
    equal "$(opam-metrics dominated.csv | cells points)" 1
    refuses "past the limit" opam-metrics --definitions jmetal dominated.csv
}

@test "a lone method gets a warning, and no rows" {
    run -0 --separate-stderr compare_values <<<s,a,1
    equal "${#lines[@]}" 1
    contains "$stderr" "s has only one method"
}

@test "gaps in a column of labels, and a last row cut short, get warnings" {
    table f.csv method,fs,fc a,1,2 ,2,1
    contains "$(opam-metrics f.csv 2>&1)" "f.csv:3: method: empty here but not on line 2"
    contains "$(printf 'fs,fc,note\n1,25,x\n2,1' | opam-metrics 2>&1)" "stdin:3: this row is not as long"
}

@test "names stay text" {
    # shellcheck disable=SC2016 # The names are meant literally.
    table f.csv subject,method,run,fs,fc '"a ""b"", $(c)",=1+1,`r`:1,1,2' '"a ""b"", $(c)",<b>_x,1,2,1'
    # shellcheck disable=SC2016
    contains "$(opam-metrics f.csv | opam-metrics --compare)" '"a ""b"", $(c)",hv,'"'=1+1,<b>_x,1,1,"
}

@test "generated subjects go through the search to a comparison of fronts and of costs" {
    opam-gen --tasks 6 --count 2 | opam-arrivals |
        opam-coevo --method opam,rs --runs 3 --cycles 5 --stats s.csv | opam-metrics --compare >c.csv
    equal "$(tail -n +2 c.csv | cut -d, -f1,3-6 | uniq -c | xargs)" \
        "4 seed1-set1,opam,rs,3,3 4 seed1-set2,opam,rs,3,3"
    equal "$(opam-metrics --compare --columns seconds:min,peak_kb:min s.csv | cells indicator)" \
        "seconds peak_kb seconds peak_kb"
}
