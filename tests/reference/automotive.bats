#!/usr/bin/env bats
load ../commands/helpers

@test "automotive runnables have the published shares, ranges and mean execution times" {
    # At a high load, few runnables are dropped.
    opam-gen --method automotive -u 30 --cores 32 --count 60 >t.csv
    # A law's mean is integrated over its range.
    awk -F, 'NR == FNR { if (FNR > 1) {
            share[$1] = $2 / 85; least[$1] = $3 * $7; most[$1] = $4 * $8; sum = weight = 0
            for (x = $3; x < $4; x += ($4 - $3) / 20000) {
                density = $5 == "" ? 1 : x ^ ($5 - 1) * exp(-(x * $6) ^ $5); sum += x * density; weight += density }
            mean[$1] = sum / weight * ($7 + $8) / 2 }
            next }
        FNR > 1 { us = 1000 * $5; n[$8]++; all++; total[$8] += us
            if (!($8 in share) || us < least[$8] - 0.01 || us > most[$8] + 0.01) { print "out of range: " $0; bad = 1 } }
        END { for (p in share) if ((n[p] / all / share[p] - 1) ^ 2 > 16 / n[p] || (total[p] / n[p] / mean[p] - 1) ^ 2 > 25 / n[p]) {
                print p, n[p] / all, share[p], total[p] / n[p], mean[p]; bad = 1 }
            exit bad }' "$REFERENCE_DATA/automotive.csv" t.csv
}

@test "at a load of 0.7, an automotive system has about 84 tasks" {
    local tasks=$(($(opam-gen --method automotive --count 1000 | wc -l) / 1000))
    ((tasks >= 81 && tasks <= 86))
}
