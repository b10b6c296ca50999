#!/usr/bin/env bats
load ../commands/helpers

@test "from the tasks alone, stress finds each trap's witness or worse" {
    local traps=$REFERENCE_DATA/threads/traps.csv
    cut -d, -f1-19,21,24- "$traps" >tasks.csv
    paste <(opam-sim "$traps" | cells max_response | xargs -n 1) \
        <(opam-arrivals --method stress tasks.csv | opam-sim | cells max_response | xargs -n 1) |
        awk '$2 + 0 < $1 + 0 { print "row " NR ": " $0; bad = 1 } END { exit bad || NR < 50 }'
}
