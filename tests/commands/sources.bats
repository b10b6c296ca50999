#!/usr/bin/env bats
load helpers

@test "all private headers compile together, so no name is defined twice" {
    # The vector kernels and the engine are templates, which their own files instantiate.
    (cd "$ROOT/lib" && find . -name '*.h' ! -path './sim/simd/*' -o -name lanes.h) | sed 's/^\.\/\(.*\)/#include "\1"/' >all.c
    (($(wc -l <all.c) > 100))
    cc -std=c11 -D_XOPEN_SOURCE=700 -Werror -fsyntax-only -I "$ROOT/lib" all.c
}

@test "no two files give one name to different types" {
    grep -rhoE --include='*.[ch]' '^(struct|enum|union) \w+ \{' "$ROOT/lib" "$ROOT/bin" | cut -d ' ' -f2 | sort >names
    (($(wc -l <names) > 100))
    equal "$(uniq -d names)" ""
}

@test "no include points up" {
    local rooms=(base model priority sim analysis synth stats adversary check assign search table formats plot cli)
    equal "$(cd "$ROOT/lib" && printf '%s\n' */ | sort)" "$(printf '%s/\n' "${rooms[@]}" | sort)"
    local above=bin
    for room in $(printf '%s\n' "${rooms[@]}" | tac); do
        run -1 grep -rE "^#include \"($above)/" "$ROOT/lib/$room"
        above+="|$room"
    done
}

@test "the files of the model and of the analysis use each other in no circle" {
    cd "$ROOT/lib"
    # A source file counts as one with its header.
    grep -oE '^#include "(model|analysis)/\w+' {model,analysis}/*.[ch] | sed 's/\.[ch]:#include "/ /' >"$BATS_TEST_TMPDIR/uses"
    (($(wc -l <"$BATS_TEST_TMPDIR/uses") > 50))
    run -0 tsort "$BATS_TEST_TMPDIR/uses"
}
