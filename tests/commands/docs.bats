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

@test "the README's commands print what it says, and draw its picture" {
    ln -s "$EXAMPLES" examples
    blocks console | replay 80
    figures() { grep -oE '[0-9.]+ / [0-9.]+' "$1"; }
    agree "$(figures causes.svg)" "$(figures examples/printer-causes.svg)"
}

@test "the README's first commands lead from the sheet to a header" {
    ln -s "$EXAMPLES" examples
    blocks sh | grep '^opam-' | bash -e
    grep -q PRIORITY_LABEL_GAP priorities.h
}

@test "the README lists every page of the manual" {
    for page in "$ROOT"/man/*.[1-9]; do
        contains "$(cat "$ROOT/README.md")" "(man/${page##*/})"
    done
}
