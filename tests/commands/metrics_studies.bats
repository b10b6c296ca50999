#!/usr/bin/env bats
# Labels, and the tables over all subjects.
# shellcheck disable=SC2154 # `run` sets $stderr.
load helpers

# The rows on standard input, on one line, with numbers rounded to four digits.
rows() {
    awk -F, -v OFS=, 'NR > 1 { for (i = 1; i <= NF; i++) if ($i ~ /^-?[0-9.]+$/) $i = sprintf("%.4g", $i); print }' | xargs
}

# Six subjects, on each of which a's median is above b's by the subject's number, and c equals b.
contest() {
    echo subject,method,run,v,label_u
    for i in 1 2 3 4 5 6; do
        printf "s$i,%s,$((i % 2))\n" a,1,-99 "a,2,$i" a,3,9 b,1,0 c,1,-1 c,2,1
    done
}

@test "merged experiments are refused, and labels or runs keep them apart" {
    table a.csv subject,method,run,solution,fs,fc s,m,1,1,1,2 s,m,1,2,2,1
    table b.csv subject,method,run,solution,fs,fc s,m,1,1,3,3
    for view in --csv --compare --summary --ranks; do
        refuses 'b.csv:2: solution "1" in run "1" of "m" is there twice for s' opam-metrics "$view" a.csv b.csv
        contains "$stderr" '(see a.csv:2); keep experiments apart with --label or --run'
    done
    agree "$(opam-metrics a.csv a.csv)" "$(opam-metrics a.csv)"
    sed '1s/$/,label_p/; 2,$s/$/,40/' a.csv >40.csv
    sed '1s/$/,label_p/; 2,$s/$/,4/' b.csv >4.csv
    equal "$(cat 40.csv 4.csv | opam-metrics | cut -d, -f4,5,9 | xargs)" "points,hv,label_p 1,1.21,4 2,0.11,40"
    equal "$(opam-metrics a.csv 4.csv | cut -d, -f4,9 | xargs)" "points,label_p 2, 1,4"
    equal "$(opam-metrics --label k=1 --label p=5 4.csv | cut -d, -f9- | xargs)" "label_k,label_p 1,5"
    refuses "several values of label_p" opam-metrics --label p=5 4.csv 40.csv
}

@test "a shell loop is refused without labels, and gives two subjects with them" {
    loop() {
        for u in 0.5 0.7; do
            opam-gen -n 5 -u "$u" ${1:+--label "u=$u"} | opam-coevo -m opam,rs --runs 2 --cycles 2
        done | opam-metrics --compare --columns hv:max
    }
    refuses "--label or --run" loop
    equal "$(loop labelled | cut -d, -f1,5,15 | xargs)" "subject,n_a,label_u seed1-u0.5-set1,2,0.5 seed1-u0.7-set1,2,0.7"
}

@test "a stored table's remarks on its points split no run" {
    table f.csv solution,fs,fc,label_note 1,1,3,safe 2,2,2, 3,3,0,fast
    run -0 --separate-stderr opam-metrics f.csv
    agree "$output$stderr" "$(cut -d, -f1-3 f.csv | opam-metrics | sed s/stdin/f/)"
    contains "$(sed s/3,3,0/3,0,0/ f.csv | opam-metrics 2>&1)" "label_note does not split runs"
    table front.csv fs,fc,label_note 1,3,safe 2,2,knee
    run -0 --separate-stderr opam-metrics front.csv
    equal "$(cells points <<<"$output")" 2
    contains "$stderr" "label_note does not split runs"
    table cycles.csv fs,fc,label_cycle 1,3,10 1,3,20 2,2,20
    equal "$(opam-metrics cycles.csv | cells points)" "1 2"
}

@test "1 and 1.0 are one run or label, and names that differ in case get a warning" {
    table f.csv run,fs,fc,label_n 1,1,2,5.0 1.0,2,1,5 1.1,1,1,5 1.10,1,1,5
    equal "$(opam-metrics f.csv | cut -d, -f3,4,9 | xargs)" "run,points,label_n 1,2,5.0 1.1,1,5.0 1.10,1,5.0"
    table comma.csv 'fs;fc;label_u' '2;1;0,5'
    table point.csv subject,fs,fc,label_u comma,1,2,0.5
    equal "$(opam-metrics comma.csv point.csv | cut -d, -f4,9 | xargs)" "points,label_u 2,0.5"
    contains "$(sed '1s/label_/Label /' point.csv | opam-metrics 2>&1)" '"Label u" is not read'
    for names in "uav UAV" "Uav uav" "Uav UAV" "é É"; do
        table f.csv subject,fs,fc "${names% *},1,1" "${names#* },1,1"
        contains "$(opam-metrics f.csv 2>&1)" "differ only in case"
    done
    table f.csv method,fs,fc rs,1,1 RS,1,1
    contains "$(opam-metrics f.csv 2>&1)" 'the methods "rs" and "RS" differ only in case'
}

@test "a summary has Student's interval and R's quartiles" {
    table f.csv method,v a,{4,1,10,2,3} b,7 c,{1,2}
    equal "$(opam-metrics --summary --columns v f.csv | tee s.csv | rows)" \
        "v,a,5,4,-0.3899,8.39,3,2,4 v,b,1,7,,,7,7,7 v,c,2,1.5,-4.853,7.853,1.5,1.25,1.75"
    equal "$(head -1 s.csv)" column,method,n,mean,low,high,median,q1,q3
    contains "$(opam-metrics --summary --columns v:min --alpha 0.5 f.csv | rows)" v,c,2,1.5,1,2,
}

@test "verdicts have Wilson's interval, by method and rising label, and may be weighted" {
    table f.csv subject,load,schedulable,label_u,label_method \
        s1,3,no,10,rm s1,3,yes,10,dm s2,1,yes,9,rm s2,1,yes,9,dm s3,4,unknown,10,rm s3,4,no,10,dm
    equal "$(opam-metrics --summary f.csv | cut -d, -f2-6,10 | rows)" \
        "rm,1,1,0.2065,1,9 rm,2,0,0,0.6576,10 dm,1,1,0.2065,1,9 dm,2,0.5,0.09453,0.9055,10"
    equal "$(opam-metrics --summary --over u --weight load f.csv | rows)" \
        "schedulable,rm,3,0.125,,,0,0,0.5 schedulable,dm,3,0.5,,,1,0.5,1"
    equal "$(opam-metrics --ranks --over u f.csv | cells mean_rank)" "1.6666666666666667 1.3333333333333333"
    refuses "one row a run, as opam-rta --by subject does" opam-metrics --summary <(head -2 f.csv) <(head -2 f.csv)
    refuses 'stdin:4: schedulable: "yse" is not a verdict' opam-metrics --summary < <(sed 4s/yes/yse/ f.csv)
    refuses "stdin:2: load: a weight is never negative" opam-metrics --summary --weight load < <(sed 2s/3/-3/ f.csv)
    table front.csv run,solution,verdict 1,1,proved 1,2,misses 1,3,attacked 2,1,untested
    equal "$(opam-metrics --summary --columns verdict front.csv | cells mean)" 0.25
}

@test "fronts and their indicators give the same summary, on one scale for all cycles" {
    opam-gen -n 8 --count 2 | opam-coevo -m opam,rs --runs 2 --cycles 4 --every 2 >f.csv
    opam-metrics --summary f.csv >s.csv
    agree "$(opam-metrics f.csv | opam-metrics --summary)" "$(cat s.csv)"
    equal "$(grep ^hv s.csv | cut -d, -f2,3,10 | xargs)" "opam,4,2 opam,4,4 rs,4,2 rs,4,4"
    equal "$(opam-metrics --compare --over cycle --columns hv:max f.csv | cells n_a)" "4 4"
}

@test "paired tests take each subject's median, in the column's direction" {
    contest >f.csv
    opam-metrics --compare --paired --over u --columns v:max --alpha 0.1 f.csv >p.csv
    equal "$(head -1 p.csv)" indicator,a,b,subjects,wins,losses,ties,v,p,p_holm,better
    equal "$(rows <p.csv)" "v,a,b,6,6,0,0,21,0.03125,0.09375,a v,a,c,6,6,0,0,21,0.03125,0.09375,a v,b,c,6,0,0,6,0,1,1,"
    contains "$(opam-metrics --paired --over label_u --columns v:min --alpha 0.1 f.csv)" v,a,b,6,0,6,0,21,0.03125,0.09375,b
    equal "$(opam-metrics --paired --columns v:max f.csv | cut -d, -f4,12 | uniq | xargs)" "subjects,label_u 3,0 3,1"
}

@test "ranks share ties, and leave out a subject that lacks a method" {
    contest | grep -v ^s2,b >f.csv
    run -0 --separate-stderr opam-metrics --ranks --over u --columns v:max f.csv
    equal "${lines[0]}" indicator,method,subjects,mean_rank,p,critical_difference
    equal "$(rows <<<"$output")" "v,a,5,1,0.006738,1.482 v,b,5,2.5,0.006738,1.482 v,c,5,2.5,0.006738,1.482"
    contains "$stderr" "s2 lacks the method b, so it is left out"
    equal "$(opam-metrics --ranks --over u --columns v:min f.csv | cells mean_rank)" "3 1.5 1.5"
    contains "$(grep -v ',[bc],' f.csv | opam-metrics --ranks --columns v:max 2>&1)" "a is the only method with label_u 0"
}

@test "paired tests warn of a winner that only the approximation names" {
    table f.csv subject,method,v s{1..5},a,1 s{1..5},b,0
    contains "$(opam-metrics --paired --columns v:max f.csv 2>&1)" "would not name 1 of the winners: a over b"
    equal "$(opam-metrics --paired --columns v:max --p-value exact f.csv | cells p)" 0.0625
}

@test "a poor point flattens the scale, unless the best points set it" {
    table f.csv run,fs,fc 1,0,-2 1,-2,0 2,-1,-1.5 3,-1e9,-1e9
    contains "$(opam-metrics f.csv 2>&1)" "span under 1% of the range of fs, so good runs score alike; try --bounds front"
    run -0 --separate-stderr opam-metrics --bounds front f.csv
    equal "$(cells hv <<<"$output")$stderr" "0.21 0.21 0"
    contains "$(opam-metrics -q f.csv | opam-metrics --summary --bounds front 2>&1)" "--bounds has no effect"
    table one.csv run,fs,fc 1,0,0 2,-1,0
    equal "$(opam-metrics --bounds front one.csv | cut -d, -f5,6 | rows)" "1.21,0 0,1"
}

@test "flags that do not fit are refused, and one bad subject withholds a table over all" {
    contest >f.csv
    refuses "only one of" opam-metrics --summary --ranks f.csv
    refuses "--weight needs --summary" opam-metrics --ranks --weight v f.csv
    refuses "--over needs" opam-metrics --over u f.csv
    refuses 'no label "n" to pool; it has u' opam-metrics --summary --columns v --over u,n f.csv
    refuses 'no column "load" for --weight' opam-metrics --summary --columns v --weight load f.csv
    refuses '"v" is not NAME:min or NAME:max' opam-metrics --ranks --columns v f.csv
    refuses "or figures with --columns" opam-metrics --summary f.csv
    refuses 'stdin:2: v: "x" is not a finite number' opam-metrics --summary --columns v < <(sed 2s/-99/x/ f.csv)
    table many.csv subject,fs,fc s{1..103},x,1
    contains "$(opam-metrics many.csv 2>&1 | tail -1)" "3 more subjects are refused"
    table wide.csv "fs,fc$(printf ,label_%s {0..64})" 1,1
    refuses "past the limit of 64 labels" opam-metrics wide.csv
}
