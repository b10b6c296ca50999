#!/usr/bin/env bats
# The simulator against the finish times that real kernels gave.
load ../commands/helpers

# matches FOLDER/NAME TOLERANCE SYSTEMS: every job that the kernel finished ends within so many ms of that.
matches() {
    local expected=$REFERENCE_DATA/$1.jobs.csv
    opam-sim --by job "$REFERENCE_DATA/$1.csv" 2>/dev/null >jobs.csv
    equal "$(cells subject <"$expected" | tr ' ' '\n' | sort -u | wc -l)" "$3"
    awk -F, -v tolerance="$2" '
        NR == FNR { finish[$1, $3, $4] = $7; next }
        FNR > 1 && (!(($1, $2, $3) in finish) || (finish[$1, $2, $3] - $4) ^ 2 > tolerance ^ 2) {
            print $0 " ends at " finish[$1, $2, $3]
            wrong = 1
        }
        END { exit wrong }' jobs.csv "$expected"
}

@test "every finish time is FreeRTOS's" {
    matches kernels/freertos 0 60
}

@test "every finish time is within 0.6 ms of Linux's" {
    matches kernels/linux 0.6 33
}

@test "the witnesses against textbook bounds run by the rules" {
    matches kernels/traps 0 9
}

@test "FreeRTOS's quirks do depart from the rules" {
    run -1 matches kernels/freertos-quirks 0 40
    contains "$output" "ends at"
}

@test "a kernel's table runs the same once we have written it" {
    for name in freertos linux; do
        opam-arrivals --count 1 "$REFERENCE_DATA/kernels/$name.csv" >written.csv 2>/dev/null
        agree "$(opam-sim --by job written.csv 2>/dev/null | cells finish)" \
            "$(opam-sim --by job "$REFERENCE_DATA/kernels/$name.csv" 2>/dev/null | cells finish)"
    done
}

@test "with shared threads and waits too, every finish time is FreeRTOS's" {
    matches threads/freertos 0 60
}

@test "the witnesses against shortcuts for waits run as the rules say" {
    matches threads/traps 0 22
}
