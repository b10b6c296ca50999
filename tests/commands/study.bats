# shellcheck disable=SC2016 # Awkward names and hooks are meant to stay unexpanded.
load helpers
load study

@test "a study's tables are those of the pipeline" {
    subject a.csv
    opam-gen --count 2 --tasks 4 --horizon 200 -o many.csv
    study SUBJECTS='a.csv many.csv' SEED=7 FLAGS='--population 6 --cores 2'
    opam-coevo --method opam,rs --runs 2 --cycles 5 --seed 7 --population 6 --cores 2 a.csv many.csv >direct.csv
    searched out/fronts.csv <direct.csv
    opam-metrics direct.csv | cmp - out/indicators.csv
    opam-metrics --compare direct.csv | cmp - out/comparison.csv
    equal "$(cells run <out/stats.csv)" "1 2 1 2 1 2 1 2 1 2 1 2"
}

@test "with no subjects it studies the examples, and the report needs no other file" {
    make --silent -C "$EXAMPLES/study" RUNS=1 CYCLES=2 PLOTS=1 ATTACK=no
    grep -q '^drone,rs,1,' study-results/fronts.csv
    equal "$(grep -c '<img .*src="data:image/svg+xml;base64,' study-results/report.html)" 3
    equal "$(grep -c -E 'src=|href=[^#]' study-results/report.html)" 3
    # The contents lead to every heading but their own.
    agree "$(grep -o 'href=#[^>]*' study-results/report.html | cut -c7-)" \
        "$(grep -o '<h[23] id=[^>]*' study-results/report.html | cut -c8-)"
    xmllint --noout --nonet study-results/plots/{fronts,indicators}-1-*.svg
}

@test "raising RUNS does only the new runs, and lowering it none" {
    subject a.csv
    study RUNS=1
    cp -r out one
    study RUNS=3
    equal "$(runs_started)" 6
    study RUNS=3 OUT=fresh
    same_tables out fresh
    touch a.csv
    study RUNS=1
    equal "$(runs_started)" 6
    same_tables out one
}

@test "a run is stale when anything that it depends on has changed" {
    subject a.csv
    subject b.csv
    table settings.csv subject,cores a,2
    wrap_coevo
    started=0
    expect_new_runs() {
        study METHODS=opam RUNS=1 "${@:2}"
        equal "$(runs_started)" $((started += $1))
    }
    expect_new_runs 2 SUBJECTS='a.csv b.csv'
    subject a.csv 3
    touch -d 2001-01-01 a.csv
    expect_new_runs 1 SUBJECTS='b.csv a.csv'
    opam-coevo --method opam --cycles 5 b.csv a.csv | searched out/fronts.csv
    expect_new_runs 1 SETTINGS=settings.csv
    opam-coevo --method opam --cycles 5 --cores 2 a.csv | searched out/fronts.csv
    expect_new_runs 1 CYCLES=6
    expect_new_runs 1 SEED=2
    expect_new_runs 1 FLAGS=--allow-misses
    echo '# another build' >>wrapped/opam-coevo
    expect_new_runs 1
}

@test "a study that is stopped or killed goes on, and ends with the same tables" {
    subject a.csv
    wrap_coevo
    study OUT=whole
    for signal in TERM KILL; do
        rm -rf out hung
        echo '[[ $* != *"rs --run 1"* ]] || { echo $$ >"$here/hung"; exec sleep 60; }' >hook
        set -m
        study JOBS=1 3>&- &
        set +m
        eventually test -s hung
        kill -s "$signal" -- "-$!"
        wait "$!" || true
        kill "$(<hung)" 2>/dev/null || true
        [[ ! -e out/fronts.csv ]]
        rm hook
        run -0 study
        [[ $output == *[23]" of 4 runs to do"* ]]
        same_tables out whole
    done
}

@test "a failed run fails the make and is named, and what it wrote is not kept" {
    subject a.csv
    wrap_coevo
    study RUNS=1
    cp -r out before
    echo '[[ $* != *"rs --run 2"* ]] || { "$real" "$@"; echo "no luck" >&2; exit 143; }' >hook
    run -2 study JOBS=1
    contains "$output" 'no luck'
    contains "$output" 'run 2 of rs on "a" failed'
    same_tables out before
    rm hook
    run -0 study
    contains "$output" '1 of 4 runs to do'
}

@test "awkward names stay text" {
    local name='=a/b "c", '\''d'\'' `touch hit` $(touch hit) <b>&{}\n' file='$(shell touch hit) `x` "y".csv'
    local cell="\"'${name//\"/\"\"}\""
    mkdir 'one dir' two
    subject 'one dir/tasks.csv'
    subject two/tasks.csv 3
    table "$file" subject,task,type,wcet,period "$cell,$cell,aperiodic,1,5" "$cell,$(printf 'x\ty'),periodic,2,10"
    study SUBJECTS="'$file' one\\ dir two/*.csv" RUNS=1 PLOTS=1 SETS=max-1 OUT="$file.out"
    opam-coevo --method opam,rs --cycles 5 "$file" >direct.csv
    head -n "$(wc -l <direct.csv)" "$file.out/fronts.csv" | searched direct.csv
    grep -qF "${cell%\"}/max-1\",opam,1," "$file.out/indicators.csv"
    grep -qF "${cell%\"}/max-1\",max-1,opam,1," "$file.out/picks.csv"
    grep -q '^tasks,rs,1,' "$file.out/fronts.csv"
    grep -q '^tasks (2),rs,1,' "$file.out/fronts.csv"
    grep -qF '>=a/b "c", '\''d'\'' `touch hit` $(touch hit) &lt;b&gt;&amp;{}\n</h3>' "$file.out/report.html"
    run -1 grep -F '<b>' "$file.out/report.html"
    equal "$(find . "$EXAMPLES" -name hit)" ""
}

@test "fronts are scored again on sets that the search has not seen" {
    subject a.csv
    opam-arrivals --method random --count 3 --seed 9 a.csv -o mine.csv
    study SETS='adaptive-10 mine.csv' BASELINES=dm
    equal "$(cells subject <out/comparison.csv | tr ' ' '\n' | uniq | xargs)" "a a/adaptive-10 a/mine"
    scores() {
        grep -E "^(subject|$1)," "out/${2:-fronts}.csv" | cells fs
    }
    grep -E '^(subject|a),' out/fronts.csv >found.csv
    equal "$(scores a/mine)" "$(opam-sim --by assignment --priorities found.csv mine.csv | cells fs)"
    [[ $(scores a/adaptive-10) != "$(scores a)" ]]
    equal "$(cells method <out/baselines.csv)" "given dm given dm given dm"
}

@test "every pick is proved, or attacked, and the report counts them beside the indicators" {
    # The paper's sequences hide that irq can miss below tick.
    table a.csv task,priority,wcet,period,min_interarrival,max_interarrival,deadline \
        tick,2,4,10,,,10 irq,1,3,,13,15,5
    # The analysis does not see that offsets keep these apart.
    table b.csv task,priority,wcet,period,offset,deadline hi,2,4,20,0,5 lo,1,4,20,10,5
    study SUBJECTS='a.csv b.csv' METHODS=memetic RUNS=1 BASELINES=dm
    equal "$(cells method <out/picks.csv)" "memetic given dm memetic given dm"
    equal "$(cells hard_misses <out/picks.csv)" "0 0 0 0 0 0"
    equal "$(grep -v ^b,,memetic out/picks.csv | cells verdict)" "proved misses proved attacked attacked"
    equal "$(cells verdict <out/baselines.csv)" "misses proved attacked attacked"
    contains "$(sed 's/<[^>]*>/ /g' out/report.html | tr -s ' ')" $'\n given 2 0 1 0.0 \n dm 2 1 0 0.0 \n'
    study METHODS=memetic RUNS=1 ATTACK=no
    equal "$(cells verdict <out/picks.csv)" "proved untested"
}

@test "every method of opam-assign is a baseline, and is scored with all that it sets" {
    # No order is safe unless some task holds off preemption.
    table a.csv task,priority,wcet,period,deadline a,3,20,70,50 b,2,20,80,80 c,1,35,200,100
    local settings=(--fault-rate 0.01 --fault-cost 1) methods
    methods=$(opam-assign --method none 2>&1 | sed 's/.* is not //; s/,\| or//g')
    contains "$methods" opta
    opam-arrivals --method max --count 1 a.csv -o mine.csv
    study METHODS=opam RUNS=1 BASELINES="$methods" FLAGS="${settings[*]}" SETS=mine.csv PLOTS=1 ATTACK=no
    # of COLUMN METHOD TABLE: on the search's sequences, and on the set.
    of() { opam-study-table --where "method=$2" "out/$3.csv" | cells "$1"; }
    for method in $methods; do
        fs=$(opam-assign --method "$method" "${settings[@]}" a.csv | opam-sim --by assignment | cells fs)
        equal "$(of fs "$method" baselines)" "$fs $fs"
    done
    equal "$(of verdict opa picks) $(of verdict opta picks) $(of verdict fnr-pa picks)" \
        "misses misses proved proved proved proved"
    for method in $methods; do cat out/plots/fronts-*.svg | grep -c ">$method<"; done
    run -2 study BASELINES=prpa OUT=early
    contains "$output" fault
    [[ ! -e early/joblog.tsv ]]
}

@test "on a set, a pick is the row that its run picked before" {
    subject a.csv
    study SETS=max-1 CYCLES=20
    picked() { opam-study-table --where "subject=$1" --columns method,run,solution "${@:2}"; }
    agree "$(picked a/max-1 out/picks.csv | grep -v given)" "$(grep -v ,no, out/fronts.csv | picked a)"
}

@test "a winner that rests on an approximate p is pointed out, and P_VALUE=exact names none" {
    subject a.csv
    study RUNS=3 CYCLES=50 FLAGS='--population 2'
    # Make every run of a method a copy of its first.
    for first in out/cache/runs-*/*-1.csv; do
        for run in 2 3; do opam-study-table --set "run=$run" "$first" >"${first%1.csv}$run.csv"; done
    done
    run -0 study RUNS=3 CYCLES=50 FLAGS='--population 2'
    contains "$output" 'P_VALUE=exact would not name'
    contains "$(<out/report.html)" 'P_VALUE=exact would not name'
    study RUNS=3 CYCLES=50 FLAGS='--population 2' P_VALUE=exact
    equal "$(cells p <out/comparison.csv | cut -d ' ' -f 1) $(cells better <out/comparison.csv | xargs)" "0.1 "
}

@test "an arrival table keeps its sequences" {
    table a.csv task,type,wcet,period,arrivals 'p,periodic,2,10,' 'q,aperiodic,3,7,9;20;27'
    study RUNS=1
    opam-coevo --method opam,rs --cycles 5 a.csv | searched out/fronts.csv
}

@test "an arrival table is searched as the pipeline would, also within a short horizon" {
    table a.csv 'task;wcet;period;deadline;arrivals' 'p;2,5;10;;' 'q;3;;7;"9;20;27;90"' 'r;1;;5;"0;9;11"'
    study RUNS=1 FLAGS='--horizon 30' BASELINES=dm
    opam-coevo --method opam,rs --cycles 5 --horizon 30 a.csv | searched out/fronts.csv
    opam-sim --by assignment --horizon 30 --priorities out/baselines.csv a.csv | searched out/baselines.csv
}

@test "flags and settings apply before a table is judged" {
    table a.csv task,wcet,period,horizon fast,0.0001,0.001,1e9 slow,1,10,
    run -2 study
    contains "$output" --horizon
    study RUNS=1 FLAGS='--horizon 1'
    opam-coevo --method opam,rs --cycles 5 --horizon 1 a.csv | searched out/fronts.csv
    table settings.csv subject,horizon a,1 b,2
    run -0 study RUNS=1 SETTINGS=settings.csv
    contains "$output" 'settings.csv:3: no subject is named "b"'
    contains "$output" '0 of 2 runs to do'
}

@test "tables are stacked by their titles, and joined by the columns that they share" {
    table one.csv subject,method,fs a,x,1 subject,method,fs,verdict 'b,x,2,"yes, it is"'
    table two.csv subject,fs c,3
    equal "$(opam-study-table one.csv two.csv)" $'subject,method,fs,verdict\na,x,1,\nb,x,2,"yes, it is"\nc,,3,'
    equal "$(opam-study-table --where 'verdict=y*' --append subject=/s --columns verdict,subject --as tabs one.csv)" \
        $'"yes, it is"\tb/s'
    table notes.csv fs,subject,note 2,b,here 1,b,elsewhere
    equal "$(opam-study-table --join notes.csv --columns subject,note one.csv | xargs)" "subject,note a, b,here"
    refuses 'rows 1 and 2 agree' opam-study-table --join notes.csv <<<$'subject,method\nb,x'
    refuses 'no column "verdict"' opam-study-table --columns verdict two.csv
    refuses 'stdin:2: the row has 1 cells' opam-study-table <<<$'a,b\n1'
}

@test "bad input is refused before any run" {
    subject a.csv
    table bad.csv task,wcet,period x,3x,10
    table settings.csv subject,coers a,2
    refused() {
        run -2 study "$1"
        equal "${#lines[@]}" 2 # ours, and make's
        contains "${lines[0]}" "$2"
    }
    refused SUBJECTS='a.csv bad.csv' 'bad.csv:2: wcet'
    refused SUBJECTS=none.csv 'none.csv: no such file'
    refused SUBJECTS="it's" 'SUBJECTS: a quote'
    refused P_VALUE=exakt 'P_VALUE: "exakt" is not'
    refused DEFINITIONS=mine 'DEFINITIONS: "mine" is not'
    refused ATTACK=maybe 'ATTACK: "maybe"'
    refused RUN=3 'no variable RUN; did you mean RUNS?'
    refused METHODS='opam mine=./none.py' 'cannot run "./none.py"'
    refused METHODS='a/b=cat' '"a/b" cannot name a method'
    refused RUNS=0 'RUNS: "0"'
    refused METHODS='opam opam' 'twice'
    refused METHODS='opam best' 'best'
    refused FLAGS='--runs 3' 'FLAGS: --runs'
    refused FLAGS='--population none' '--population'
    refused SETS=often-3 'SETS: "often-3"'
    refused SETS='max-1 max-1' 'two subjects would be named "a/max-1"'
    refused SETTINGS=settings.csv 'settings.csv:1: column "coers"'
    refused HOSTS=nobody 'HOSTS: cannot read'
    refused FLAGS=--cores=0 'FLAGS: --cores: "0"'
    refused FLAGS='--overlap a.csv' 'FLAGS: a.csv is not'
    refused BASELINES='dm edf' 'BASELINES: "edf" is not'
    table other.csv task,arrivals 'stranger,1;2'
    refused SETS=other.csv '"stranger" is no task of a'
    table settings.csv subject,wcet a,2
    refused SETTINGS=settings.csv 'settings.csv:1: "wcet" is none of the settings'
    table settings.csv subject,cores a,2 a,2
    refused SETTINGS=settings.csv 'settings.csv:3: subject: "a" is there twice'
    table settings.csv subject,cores a,none
    refused SETTINGS=settings.csv 'settings.csv:2: cores'
    [[ ! -e out/joblog.tsv ]]
}
