# What opam-plot draws. Text has the same layout as the pictures, and can be compared exactly.
# shellcheck disable=SC2154 # `run` sets $stderr.
load helpers

SLICES=subject,sequence,task,job,state,core,start,end,arrival,deadline
FIGURES=subject,task,misses,min_margin,median_margin,max_margin

text() {
    opam-plot --format text "$@"
}

# row NAME: that row of the text picture in $output.
row() {
    grep -m 1 -E "^ *$1 " <<<"$output"
}

# labels: the texts of the SVG on standard input, one a line.
labels() {
    sed -n 's/.*<text>\(.*\)<\/text>.*/\1/p' | sed 's/<[^>]*>//g'
}

inversion() {
    table slices.csv $SLICES s,1,lo,1,running,0,0,1,0,11 s,1,mid,1,running,0,1,6,1,8 \
        s,1,hi,1,blocked,,2,9,2,7 s,1,lo,1,running,0,6,9,0,11 s,1,hi,1,running,0,9,10,2,7
}

@test "a Gantt chart shows running, waiting, blocking, deadlines and misses where they happen" {
    inversion
    run -0 text --width 424 --from 0 --to 12 slices.csv
    contains "$output" "s: schedule, sequence 1"
    contains "$output" "-3 ms, by job 1 of hi"
    # Four characters a millisecond.
    equal "$(row hi)" " hi         bbbbbbbbbbbbbbbbbbbbXbbbbbbb####"
    equal "$(row lo)" " lo ####....................############        v"
    equal "$(row mid)" "mid     ####################        v"
}

@test "cores are told apart, and tasks stand in the natural order of their names" {
    table slices.csv $SLICES s,1,t10,1,running,2,0,6,0,20 s,1,t2,1,running,1,0,3,0,20 \
        s,1,t2,1,running,0,3,6,0,20
    run -0 text --width 424 --to 12 slices.csv
    equal "$(grep -E '^ *t[0-9]' <<<"$output")" " t2 111111111111000000000000
t10 222222222222222222222222"
    run -0 opam-plot slices.csv
    for colour in "0, 114, 178" "230, 159,   0" "0, 158, 115"; do contains "$output" "$colour"; done
}

@test "rows go by priority where the slices tell it" {
    table slices.csv $SLICES,rank s,1,a,1,running,0,2,3,0,9,3 s,1,c,1,running,0,0,1,0,9,1 \
        s,1,b,1,running,0,1,2,0,9,2 s,2,a,1,running,0,0,1,0,5,1 s,2,b,1,running,0,1,2,0,5,2
    equal "$(text --sequence 1 slices.csv | grep -oE '^[abc] ' | xargs)" "c b a"
    equal "$(text --sequence 2 slices.csv | grep -oE '^[abc] ' | xargs)" "a b"
}

@test "tasks that share a priority are named" {
    table t.csv task,priority,wcet,period,ties hi,3,1,10,fifo b,2,1,10, a,2,1,10, x,1,1,10, y,1,1,10, z,1,1,10,
    equal "$(opam-sim --by slice --horizon 0 t.csv | cells rank)" "1 2 2 4 4 4"
    contains "$(opam-sim --by slice t.csv | text)" "Equal priorities: a and b; x to z."
    run -0 text < <(opam-sim --by slice --ties rows t.csv)
    [[ $output == *"highest priority"* && $output != *Equal* ]]
}

@test "a job that spins or is blocked shows the lock that it waits for" {
    table slices.csv $SLICES,resource s,1,lo,1,running,0,0,5,0,20, s,1,hi,1,spinning,1,1,5,1,20,fifo \
        s,1,hi,1,running,1,5,6,1,20, s,1,me,1,blocked,,2,6,2,20,spi s,1,me,1,blocked,,7,8,2,20,eeprom
    run -0 text --width 416 --from 0 --to 12 slices.csv
    equal "$(row hi)" "hi     sssss[fifo]sssss1111"
    equal "$(row me)" "me         bbbbbb[spi]bbbbb....bbbb"
    contains "$output" "s spinning"
    contains "$(text slices.csv)" "Locks: hi spins for fifo; me is blocked on spi; me is blocked on eeprom."
    equal "$(opam-plot --to 12 slices.csv | labels | grep -cxE 'fifo|spi|eeprom|spinning')" 4
}

@test "a job that is very late is shown from before its arrival to its end" {
    awk -v header=$SLICES 'BEGIN { print header; print "s,1,late,1,running,0,9000,9001,3000,3010"
        for (i = 0; i < 10000; i++) print "s,1,a," i + 1 ",running,0," i "," i + 0.1 "," i "," i + 1
    }' >slices.csv
    run -0 text slices.csv
    [[ $(row late) =~ ^late\ {3,}X\.+#$ ]]
}

@test "a recorded trace needs only task, start and end" {
    table trace.csv "task,start_us,end_us" a,0,3000 b,3000,12000
    run -0 text --width 408 trace.csv
    equal "$(row a)" "a ############"
    equal "$(row b)" "b             ####################################"
}

@test "the chart names the least margin that opam-sim finds, on random systems" {
    for seed in 1 2 3 4; do
        opam-gen --seed $seed --count 2 --tasks 6 --utilization 0.95 --horizon 300 >tasks.csv
        least=$(opam-sim tasks.csv | cells min_margin | tr ' ' '\n' | grep . | sort -g | head -n 1)
        contains "$(opam-sim --by slice tasks.csv | text)" " schedules: $least ms, by job"
        contains "$(opam-sim --by job tasks.csv | text)" "least margin $least ms"
    done
}

@test "the default window lies around the least margin, and a long one stays a small picture" {
    awk -v header=$SLICES 'BEGIN { print header
        for (i = 0; i < 20000; i++)
            print "s,1,a," i + 1 ",running,0," 4 * i "," 4 * i + (i == 15000 ? 3 : 1) "," 4 * i "," 4 * i + 2
    }' >slices.csv
    run -0 text slices.csv
    contains "$output" "-1 ms, by job 15001 of a, due at 60002 ms"
    contains "$output" " 60000 "
    contains "$(row a)" X
    [[ $(row a) == *"# "*"# "* ]]
    opam-plot --from 0 slices.csv -o whole.svg
    (($(wc -c <whole.svg) < 30000))
    contains "$(labels <whole.svg)" "too dense"
    contains "$(text --from 100 --to 0.2s slices.csv)" "in this window: 1 ms, by job 26 of a"
}

@test "rows are selected by subject, sequence and task" {
    table slices.csv $SLICES "a;b,1,x,1,running,0,0,1,0,9" c,1,x,1,running,0,0,1,0,5 \
        c,2,x,1,running,0,0,1,0,3 c,2,y,1,running,0,1,2,0,8 c,2,z,1,running,0,2,3,0,7
    contains "$(text slices.csv)" "c: schedule, sequence 2"
    contains "$(text --subject 'a;b' slices.csv)" "a;b: schedule, sequence 1"
    contains "$(text --sequence 1 slices.csv)" "of 2 schedules: 4 ms"
    contains "$(text --task 'y; z' slices.csv)" "4 ms, by job 1 of z"
    refuses '--subject: no row has the subject "d"' opam-plot --subject d slices.csv
    refuses "no row is left" opam-plot --from 50 slices.csv
    refuses "--to must be after --from" opam-plot --from 5 --to 5 slices.csv
}

@test "margins run from the least through the median to the greatest, and -1 is a margin" {
    table figures.csv $FIGURES s,a,2,-1,4,9 s,b,0,2,2,2 s,idle,0,,,
    run -0 text --width 472 figures.csv
    contains "$output" "least margin -1 ms (a), 2 misses"
    equal "$(row a)" "   a   o-------------------|--------------------         -1"
    equal "$(row b)" "   b       :       o                                      2"
    contains "$(row idle)" "no jobs"
}

@test "jobs give the same margins as the task figures" {
    table jobs.csv subject,task,arrival,margin s,a,0,9 s,b,0,2 s,a,10,-1 s,a,20,4
    table figures.csv $FIGURES s,a,1,-1,4,9 s,b,0,2,2,2
    equal "$(text jobs.csv)" "$(text figures.csv)"
    contains "$(text --from 15 jobs.csv)" "least margin 4 ms (a), no miss"
    refuses "--from and --to cut slices and jobs" opam-plot --to 5 figures.csv
}

@test "before and after may be methods, files, or tables one after the other" {
    table given.csv $FIGURES s,a,3,-44.5,170,60000
    table picked.csv $FIGURES s,a,0,9.4,170,60000
    table both.csv subject,method,run,solution,task,misses,min_margin,median_margin,max_margin \
        s,given,1,1,a,3,-44.5,170,60000 s,picked,1,1,a,0,9.4,170,60000
    run -0 text both.csv
    contains "$output" "G given: least margin -44.5 ms (a), 3 misses"
    contains "$output" "o picked: least margin 9.4 ms (a), no miss"
    contains "$output" "margin (ms, log scale)"
    equal "$(text given.csv picked.csv)" "$output"
    run -0 text < <(cat given.csv picked.csv)
    contains "$output" "table 1: least margin -44.5 ms"
    contains "$output" "table 2: least margin 9.4 ms"
}

@test "tables of jobs stay apart, whether they share a name or are joined" {
    mkdir x y
    table x/j.csv sequence,task,job,margin 1,a,1,-1 1,a,2,3 2,a,1,3
    table y/j.csv sequence,task,job,margin 1,a,1,2 1,a,2,4 2,a,1,4
    run -0 text x/j.csv y/j.csv
    contains "$output" "o x/j.csv: least margin -1 ms (a), 1 miss"
    contains "$output" "x y/j.csv: least margin 2 ms (a), no miss"
    contains "$(text x/j.csv x/j.csv)" "x table 2: least margin -1 ms (a), 1 miss"
    run -0 text < <(cat x/j.csv y/j.csv)
    contains "$output" "o table 1: least margin -1 ms (a), 1 miss"
    contains "$output" "x table 2: least margin 2 ms (a), no miss"
    table x/j.csv fs,fc -1,1
    table y/j.csv fs,fc -2,2
    contains "$(text x/j.csv y/j.csv)" "o x/j.csv  x y/j.csv"
}

@test "the assignments of a method are taken together, without a median that is not known" {
    table figures.csv method,solution,task,misses,min_margin,median_margin,max_margin \
        m,1,a,1,-2,0,5 m,2,a,2,-3,1,9
    run -0 text figures.csv
    contains "$output" "m (2 assignments): least margin -3 ms (a), 3 misses"
    [[ $(row a) != *"|"* ]]
    contains "$(text --solution 1 figures.csv)" "m: least margin -2 ms (a), 1 miss"
}

@test "the row for all types does not count its misses twice" {
    table types.csv type,misses,min_margin periodic,2,-1 sporadic,3,-2 all,5,-2
    contains "$(text types.csv)" "least margin -2 ms (sporadic), 5 misses"
}

@test "a task without a bound is never passed over" {
    table bounds.csv task,response_bound,deadline,margin,schedulable a,2,5,3,yes b,,9,,unknown
    run -0 text bounds.csv
    contains "$output" "Guaranteed margins by task"
    contains "$output" "o 1 of 2 bounded, least margin 3 ms (a)"
    contains "$(row b)" "no bound"
    contains "$(text --task b bounds.csv)" "o no bounds"
    # A subject with a task that has no bound gets no mark, so its other tasks set no least margin.
    { echo subject,task,response_bound,margin && echo s1,b,, && seq 7 | sed 's/.*/s&,a,1,&/'; } >many.csv
    contains "$(text many.csv)" "o 6 of 7 bounded, least margin 2 ms (s2)"
}

@test "many subjects get a row each, and of many tasks the tightest are kept" {
    { echo subject,task,min_margin && for i in 1 2 3 4 5 6 7; do echo "s$i,a,$i" && echo "s$i,b,9"; done; } >subjects.csv
    run -0 text subjects.csv
    contains "$output" "margins by subject"
    [[ $(row s7) == *" 7" ]]
    run -0 text --subject 's1;s2' subjects.csv
    contains "$output" "least margin 2 ms (a)"
    { echo task,min_margin && seq 200 | awk '{ print "t" $1 "," 201 - $1 }'; } >tasks.csv
    run -0 text tasks.csv
    contains "$output" "The 80 of 200 with the least margins."
    equal "$(grep -oE '^t[0-9]+' <<<"$output" | sed -n '1p;$p' | xargs)" "t121 t200"
}

@test "fronts mark the given, the picked and the unsafe rows" {
    table front.csv method,fs,fc,hard_misses,picked given,-9,0,0,yes m,-1,2,0,no m,-3,6,0,yes m,-5,10,4,no
    run -0 text front.csv
    # From the best fs down, and from the worst fc up.
    equal "$(grep -E '^ *[-0-9]* [|+]' <<<"$output" | tr -cd 'oP!G')" 'oP!G'
    equal "$(awk '/^ *[-0-9]* [|+].*[oP!G]$/ { print length, substr($0, length) }' <<<"$output" |
        sort -n | tr -cd 'oP!G')" 'GoP!'
    # In a picture the pick is a filled highlight, which cannot be taken for a hollow mark.
    contains "$(opam-plot front.csv | grep -m 1 '255, 235, 138')" "#gpPt6"
    table attacked.csv fs,fc,hard_misses,verdict -1,2,0,proved -3,6,0,misses
    equal "$(text attacked.csv | grep -E '^ *[-0-9.]* [|+]' | tr -cd 'o!')" 'o!'
}

@test "values of fs stay apart in the sixth digit and over twenty decades" {
    table close.csv fs,fc -830.1226,1 -830.1227,2 -830.1229,3
    equal "$(opam-plot close.csv | labels | grep -E '^(-|0|The)' | xargs)" \
        "The best fs is -830.123. -0.00030 -0.00025 -0.00020 -0.00015 -0.00010 -0.00005 0.00000"
    table wide.csv fs,fc -830.1226,1 -830.1236,2 -835,3 -3e22,4
    run -0 text wide.csv
    contains "$output" "safety fs minus the best (log scale)"
    equal "$(opam-plot wide.csv | labels | grep -E '^-.{8}')" ""
    (($(grep -cE '[|+] *o' <<<"$output") >= 3))
    table one.csv fs,fc -20,3
    contains "$(text one.csv)" "-20.0 +                                    o"
}

@test "a box has interpolated quartiles, whiskers within 1.5 lengths, and dots beyond" {
    { echo subject,seconds && printf 's,%s\n' 4 8 12 16 20 40; } >stats.csv
    run -0 text --width 368 stats.csv
    contains "$output" "Median and quartiles of 6 runs"
    # A character a second, from -2: whiskers 4 and 20, quartiles 9 and 19, median 14.
    equal "$(row s)" "s       -----=====o====--                   ."
}

@test "indicators and costs get a panel each, and many subjects are pooled" {
    table indicators.csv subject,method,points,hv,spread s,a,3,0.5,1 s,b,4,0.7,1
    run -0 text indicators.csv
    contains "$output" "HV (higher is better)"
    [[ $output != *points* ]]
    run -0 text --columns points indicators.csv
    [[ $output == *"points on the front"* && $output != *HV* ]]
    refuses 'indicators.csv has no column "hw"' opam-plot --columns hw indicators.csv
    refuses "has no column" opam-plot --columns seconds indicators.csv
    { echo subject,seconds,peak_kb && seq 100 | awk '{ print "small" $1 ",0.01,2048\nlarge" $1 ",90,4096" }'; } >stats.csv
    run -0 text stats.csv
    contains "$output" "time (s), log scale"
    contains "$output" "peak memory (MiB)"
    equal "$(grep -oE '^[a-z]+\*' <<<"$output" | xargs)" "small* large*"
    { echo subject,seconds && seq 100 | sed 's/.*/&x,1/'; } >stats.csv
    contains "$(text stats.csv)" "all subjects"
}

@test "boxes that are all zero, or nearly equal, get an axis that can be read" {
    table same.csv hv,gd_plus 1.21,0 1.2099999,0
    equal "$(opam-plot --columns gd_plus same.csv | labels | grep -E '^[-0-9]' | sed -n '1p;$p' | xargs)" "0.0 1.0"
    equal "$(opam-plot --columns hv same.csv | labels | grep -E '^[0-9.]{5}')" ""
}

@test "effect sizes say which side is better, and which differences are significant" {
    table comparison.csv subject,indicator,a,b,p_holm,a12,better s,hv,zeta,alpha,0.01,1,zeta \
        s,gd_plus,zeta,alpha,0.3,0.25, s,cost,zeta,alpha,0.01,0.9,alpha s,other,zeta,alpha,1,0.5,
    run -0 text --width 368 comparison.csv
    equal "$(grep -E 'better|higher$' <<<"$output" | xargs)" \
        "alpha better zeta better zeta better alpha better zeta better alpha better alpha higher zeta higher"
    equal "$(grep '^zeta vs' <<<"$output" | head -n 2)" "\
zeta vs alpha                 :             o
zeta vs alpha         ?       :"
}

@test "a comparison of many methods has a row, a section or a box for each pair" {
    compare() { # SUBJECTS METHODS
        awk -v subjects="$1" -v methods="$2" 'BEGIN { print "subject,method,run,hv"
            for (i = 0; i < 3 * subjects * methods; i++)
                print "s" int(i / 3 / methods) ",m" int(i / 3) % methods "," i % 3 "," i * 7 % 10 }' |
            opam-metrics --compare >comparison.csv
    }
    compare 1 6
    equal "$(text comparison.csv | grep -c '^m[0-5] vs m[0-5] .*[o?]')" 15
    equal "$(text --method m2 comparison.csv | grep -c ' vs ')" 5
    equal "$(text --method 'm0;m2;m5' comparison.csv | grep -c ' vs ')" 3
    compare 2 6
    equal "$(text comparison.csv | grep -c '^s[01] .*[o?]')" 30
    compare 6 6
    run -0 text comparison.csv
    contains "$output" "Median and quartiles of 6 subjects"
    equal "$(grep -c ' vs ' <<<"$output")" 15
    compare 1 14
    refuses "91 pairs of methods are past the limit of 80" opam-plot comparison.csv
}

@test "a decimal comma may be settled by a later row" {
    table points.csv fs,fc -11.07,1 -12.5,2
    table commas.csv "fs;fc" "-11,070;1" "-12,5;2"
    equal "$(text commas.csv)" "$(text points.csv)"
    table unsettled.csv "fs;fc" "-11,070;1" "-12;2"
    refuses 'unsettled.csv:2: fs: "-11,070" is ambiguous' opam-plot unsettled.csv
}

@test "what cannot be drawn is refused in one line" {
    refuses "pipe them through opam-sim" opam-plot "$EXAMPLES/drone.csv"
    table other.csv subject,colour s,red
    refuses "other.csv:1: nothing to draw" opam-plot other.csv
    refuses "empty" opam-plot /dev/null
    table bad.csv fs,fc 1,2 NaN,3
    refuses 'bad.csv:3: fs: "NaN" is not a finite number' opam-plot bad.csv
    table bad.csv fs,fc 1,
    refuses "bad.csv:2: fc: a number is needed" opam-plot bad.csv
    table bad.csv fs,fc 1e308,1
    refuses "bad.csv:2: fs: 1e308 is past the limits" opam-plot bad.csv
    table bad.csv $FIGURES s,a,0,,4,9
    refuses "bad.csv:2: min_margin: a number is needed" opam-plot bad.csv
    table bad.csv task,start,end a,5,4
    refuses "bad.csv:2: end: 4 is before the start" opam-plot bad.csv
    table bad.csv task,start,end,state a,1,4,asleep
    refuses 'state: "asleep" is not running, blocked, spinning or waiting' opam-plot bad.csv
    { echo method,fs,fc && seq 13 | sed 's/$/,1,1/'; } >methods.csv
    refuses "13 methods are past the limit of 12" opam-plot methods.csv
    inversion
    refuses "fronts and slices do not go in one picture" opam-plot slices.csv methods.csv
}
