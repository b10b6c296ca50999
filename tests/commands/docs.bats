#!/usr/bin/env bats
load helpers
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

@test "the README lists every page of the manual" {
    for page in "$ROOT"/man/*.[1-9]; do
        contains "$(cat "$ROOT/README.md")" "(man/${page##*/})"
    done
}
