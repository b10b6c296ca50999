# Studies of other methods than opam-coevo's, and studies of acceptance.
# shellcheck disable=SC2016 # The methods' scripts expand their own variables.
load helpers
load study
load transcripts

# method LINE...: the script ./mine.
method() {
    table mine '#!/bin/bash' "$@"
    chmod +x mine
}

acceptance() {
    make --silent -C "$EXAMPLES/acceptance" GEN='-u 0.8,0.95 -n 5 --deadlines constrained' JOBS=2 OUT=out "$@"
}

@test "a command is scored as the method of opam-assign that it equals, also on a set" {
    subject a.csv
    method 'echo "$OPAM_SEED $OPAM_RUN $OPAM_CYCLES" >>seen' 'cp "$OPAM_ARRIVALS" arrivals.csv' \
        'opam-assign --method dm | opam-sim --by assignment'
    study METHODS='dm mine=./mine' SEED=7 SETS=max-1 JOBS=1
    equal "$(xargs <seen)" "7 1 5 7 2 5"
    agree "$(cells arrivals <arrivals.csv)" "$(opam-arrivals --seed 7 a.csv | cells arrivals)"
    for name in fronts picks indicators; do
        agree "$(grep ,mine, "out/$name.csv")" "$(grep ,dm, "out/$name.csv" | sed s/,dm,/,mine,/)"
    done
    equal "$(grep -c ,mine, out/picks.csv)" 4
    agree "$(head -2 out/fronts.csv | cells fs)" "$(opam-assign -m dm a.csv | opam-sim --by assignment --seed 7 | cells fs)"
    [[ $(cells seconds <out/stats.csv) =~ ^([0-9.]+ ){3}[0-9.]+$ ]]
}

@test "a command chooses thresholds too, but cannot change the system" {
    table a.csv task,priority,wcet,period,deadline a,3,20,70,50 b,2,20,80,80 c,1,35,200,100
    method 'sed s/,35,/,1,/'
    study METHODS='opta mine=./mine' RUNS=1
    equal "$(cells method <out/picks.csv) $(cells verdict <out/picks.csv)" "opta mine given proved misses misses"
}

@test "a change to a command's file runs it again, and a kill loses only the run under way" {
    subject a.csv
    method '[[ $OPAM_RUN == 1 || ! -e hang ]] || { echo $$ >hung; exec sleep 60; }' 'opam-assign -m rm'
    touch hang
    set -m
    study METHODS='rs mine=./mine' JOBS=1 3>&- &
    set +m
    eventually test -s hung
    kill -s KILL -- "-$!"
    wait "$!" || true
    kill "$(<hung)" 2>/dev/null || true
    rm hang
    run -0 study METHODS='rs mine=./mine'
    [[ $output == *[12]" of 4 runs to do"* ]]
    echo '# better' >>mine
    run -0 study METHODS='rs mine=./mine'
    contains "$output" '2 of 4 runs to do'
}

@test "a command that fails, or writes a bad table, stops the study and is named" {
    subject a.csv
    while IFS='|' read -r line message; do
        method "$line"
        run -2 study METHODS=mine=./mine RUNS=1 </dev/null
        contains "$output" "$message"
        contains "$output" 'run 1 of mine on "a" failed'
    done <<'END'
echo no luck >&2; exit 3|no luck
true|must write the columns task and priority
cat|must write the columns task and priority
opam-assign -q -m dm > >(sed 3d)|must write the columns task and priority
printf 'order\np;q\n'|"r" is missing
END
}

@test "an acceptance study gives the pipeline's summary, and keeps its pieces" {
    acceptance COUNT=260 METHODS='rm opa'
    for method in rm opa; do
        opam-gen -u 0.8,0.95 -n 5 --deadlines constrained --count 260 | opam-assign -m "$method" --label "method=$method"
    done | opam-rta --by subject >verdicts.csv
    agree "$(<out/acceptance.csv)" "$(opam-metrics --summary verdicts.csv)"
    agree "$(cut -c -40 out/weighted.csv)" "$(opam-metrics --summary --over u --weight load verdicts.csv | cut -c -40)"
    [[ -s out/acceptance.pdf ]]
    run -0 acceptance COUNT=270 METHODS='rm opa'
    contains "$output" '4 of 8 runs to do'
    run -2 acceptance GEN='--count 5'
    contains "$output" 'GEN: --count'
}

@test "an acceptance study takes searches and commands" {
    method 'opam-assign -m dm | opam-sim --by assignment'
    acceptance COUNT=6 CYCLES=5 METHODS='dm memetic order=./mine "tasks=opam-assign -m dm"'
    verdicts() { grep ",$1\$" out/verdicts.csv | cut -d, -f1-4; }
    agree "$(verdicts order)" "$(verdicts dm)"
    agree "$(verdicts tasks)" "$(verdicts dm)"
    equal "$(verdicts memetic | wc -l)" 12
}

@test "the subjects' labels reach every table, and the report opens with tests over all subjects" {
    opam-gen -n 3 -u 0.5,0.6 --horizon 100 -o a.csv
    study METHODS="rs mine=$EXAMPLES/mine.py" RUNS=1
    for name in fronts picks indicators baselines stats; do
        equal "$(cells label_u <"out/$name.csv" | xargs -n 1 | uniq | xargs)" "0.5 0.6"
    done
    contains "$(sed -n '/<h2 id=tests>/,/<h2 id=safety>/s/<[^>]*>/ /gp' out/report.html | tr -s ' ')" ' hv rs mine 2 '
}

@test "the commands of opam-research(7) run, on fewer systems, and leave its table and figures" {
    replay_research "$ROOT/man/opam-research.7" "$EXAMPLES"
}
