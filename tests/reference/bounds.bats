#!/usr/bin/env bats
load ../commands/helpers

@test "ESAIL's j16 has the published margin under the engineers' priorities" {
    equal "$(opam-rta "$REFERENCE_DATA/subjects/ESAIL.csv" | grep ,j16, | cut -d, -f7,8)" "-44.5,no"
}

@test "Pathfinder has no guarantee with its plain lock, and is safe with inheritance" {
    run -1 opam-rta --check "$REFERENCE_DATA/real/mars_pathfinder.csv"
    run -0 opam-rta --check --protocol inherit "$REFERENCE_DATA/real/mars_pathfinder.csv"
}

@test "ArduCopter's bounds are its simulated worst responses, and opa makes it safe" {
    local table=$REFERENCE_DATA/real/arducopter.csv
    agree "$(opam-rta --highest min "$table" | cells response_bound)" \
        "$(opam-sim --highest min --horizon 10000 "$table" | cells max_response)"
    run -0 opam-assign --highest min --check "$table"
}

@test "no job that SimSo scheduled passes its bound" {
    opam-rta "$REFERENCE_DATA/schedules/simso.csv" >bounds.csv
    awk -F, 'FNR == 1 { for (i = 1; i <= NF; i++) at[$i] = i; next }
        { key = $at["subject"] SUBSEP $at["task"] }
        NR == FNR { bound[key] = $at["response_bound"]; next }
        bound[key] != "" { checked++; late += $at["finish"] - $at["arrival"] > bound[key] + 1e-9 }
        END { exit late > 0 || checked < 1000 }' bounds.csv "$REFERENCE_DATA/schedules/simso.jobs.csv"
}

# The finish times of NAME.jobs.csv are checked against the simulator elsewhere.
passes_no_bound() {
    opam-rta "$1" >bounds.csv
    opam-sim --by job "$1" >jobs.csv
    awk -F, -v least="$2" 'FNR == 1 { for (i = 1; i <= NF; i++) at[$i] = i; next }
        { key = $at["subject"] SUBSEP $at["task"] }
        NR == FNR { bound[key] = $at["response_bound"]; next }
        bound[key] != "" { checked++; late += $at["finish"] - $at["arrival"] > bound[key] + 1e-9 }
        END { exit late > 0 || checked < least }' bounds.csv jobs.csv
}

@test "no job that waits passes its bound, in the traps or as FreeRTOS ran it" {
    passes_no_bound "$REFERENCE_DATA/threads/traps.csv" 80
    passes_no_bound "$REFERENCE_DATA/threads/freertos.csv" 1500
}

@test "no bound for waits is above that of Chen, Nelissen and Huang" {
    local table=$REFERENCE_DATA/threads/peer.csv
    paste -d, <(opam-rta "$table" | cells response_bound | tr ' ' '\n') \
        <(tail -n +2 "$table" | cut -d, -f9) >both.csv
    awk -F, '$2 != "" { checked++; above += $1 == "" || $1 > $2 }
        END { exit above > 0 || checked < 500 }' both.csv
}
