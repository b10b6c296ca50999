#!/usr/bin/env bats
load ../commands/helpers
load subjects

# shares SUBJECT OPTION...: ten runs' shares of the best-known front, the least first.
shares() {
    on "$1" opam-coevo --runs 10 "${@:2}" |
        awk -F, -f "$BATS_TEST_DIRNAME/share.awk" "$REFERENCE_DATA/fronts/best-known.csv" - | sort -n
}

@test "opam's median is within 0.05 of the authors' tool's share of the best-known front" {
    for target in ICS=1.05 CCS=0.95 UAV=0.82 GAP=0.87 HPSS=0.61; do
        shares "${target%=*}" --method opam | xargs | tee /dev/stderr |
            awk -v theirs="${target#*=}" '{ exit !(NF == 10 && ($5 + $6) / 2 >= theirs - 0.05) }'
    done
}

@test "memetic finds 0.99 of the best-known front in nine runs of ten" {
    for subject in $SIX; do
        shares "$subject" --allow-misses | xargs | tee /dev/stderr | awk '{ exit !(NF == 10 && $2 >= 0.99) }'
    done
}

@test "by default no row misses a hard deadline, but on the overloaded HPSS" {
    for subject in ICS CCS UAV GAP ESAIL; do
        equal "$(on "$subject" opam-coevo | cut -d, -f8 | uniq | xargs)" "hard_misses 0"
    done
    (($(on HPSS opam-coevo | grep ,yes, | cut -d, -f8) < 177))
}

@test "the end with the best fc is searched too, however long the front" {
    opam-gen --seed 3563018898 --count 2 --cores 2 --utilization 1.4 | grep -v set1 >t.csv
    opam-coevo --allow-misses --runs 4 t.csv >front.csv
    # The best fs known there is -627.
    equal "$(awk -F, '$6 == 36 && $5 > -640' front.csv | wc -l)" 4
}

@test "with the paper's cores, the pick is proved for each of its systems but HPSS" {
    for subject in ICS:3 CCS:2 UAV:3 GAP:2 ESAIL:1; do
        opam-coevo --pick --cycles 100 --cores "${subject#*:}" "$REFERENCE_DATA/subjects/${subject%:*}.csv" |
            opam-rta --check
    done
    opam-coevo --pick --cycles 1 "$REFERENCE_DATA/subjects/HPSS.csv" 2>&1 | grep 'no order can help'
}
