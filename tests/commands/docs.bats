#!/usr/bin/env bats
load helpers
load convert
load transcripts

# blocks LANGUAGE: the README's fenced lines.
blocks() {
    awk -v fence="\`\`\`$1" '/^```$/ { inside = 0 } inside; $0 == fence { inside = 1 }' "$ROOT/README.md"
}

@test "the tutorial's commands print what it says" {
    replay_tutorial "$ROOT/man/opam-tutorial.7" "$EXAMPLES"
}

@test "the README's pipeline prints what it says" {
    blocks console | replay 80
}

@test "the README's other commands draw its picture, and lead from the sheet to a header" {
    ln -s "$EXAMPLES" examples
    blocks sh | grep -v '^scripts/' | bash -e -o pipefail
    labels() { sed -n 's/.*<t\(ext\|span\)[^>]*>\([^<]\+\)<.*/\2/p' "$1"; }
    agree "$(labels acceptance.svg)" "$(labels examples/acceptance.svg)"
    grep -q PRIORITY_LABEL_GAP priorities.h
    grep -q label_gap review.html
}

# The files that the examples name. Their system is safe, and its front has several rows.
make_inputs() {
    table tasks.csv task,type,priority,wcet,period motors,periodic,4,1,10 button,aperiodic,3,1,5 \
        key,aperiodic,2,1,6 logger,periodic,1,2,40
    cp tasks.csv last-week.csv
    opam-coevo tasks.csv >front.csv
    cp "$SEEDS/dbc/bus.dbc" .
    [[ -e tasks.xlsx ]] || xlsx tasks.xlsx "tasks=$(xlsx_row task wcet period)$(xlsx_row a 1 10)"
}

@test "the examples of every command's page and --help run" {
    for page in "$ROOT"/man/*.1; do
        command=$(basename "$page" .1)
        sed -n '/^\.Sh EXAMPLES/,$p' "$page" | literal_lines >examples.bash
        "$command" --help | sed -n '/^Example/{n;s/runs 30/runs 2/;p}' >>examples.bash
        (($(grep -c "$command" examples.bash) >= 2))
        make_inputs
        bash -ex -o pipefail examples.bash >/dev/null
    done
}

@test "the README lists every page of the manual" {
    for page in "$ROOT"/man/*.[1-9]; do
        contains "$(cat "$ROOT/README.md")" "(man/${page##*/})"
    done
}
