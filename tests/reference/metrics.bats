#!/usr/bin/env bats
load ../commands/helpers

@test "the paper's fronts give all 600 of its published indicator rows" {
    opam-metrics --definitions jmetal "$REFERENCE_DATA/published/fronts.csv" >ours.csv
    equal "$(awk -F, '
        function near(a, b) { return a - b <= 2e-6 && b - a <= 2e-6 }
        FNR == 1 { next }
        { run = $1 FS $2 FS $3 }
        NR == FNR { hv[run] = $5; gd[run] = $6; spread[run] = $8; rows++; next }
        run in hv && near(hv[run], $4) && near(gd[run], $5) && near(spread[run], $6) { same++; next }
        { print "differs:", $0 }
        END { print rows, same }' ours.csv "$REFERENCE_DATA/published/indicators.csv")" "600 600"
}

@test "the fronts and the published indicators name the same winners" {
    cd "$REFERENCE_DATA/published"
    agree "$(opam-metrics --compare --definitions jmetal --columns hv:max,gd_plus:min,spread:min fronts.csv |
        cut -d, -f1-6,13,14)" "$(opam-metrics --compare indicators.csv | cut -d, -f1-6,13,14)"
}

# matches FILE FLAG...: every cell of R's table is in ours, in the column of the same title.
matches() {
    opam-metrics "${@:2}" "$REFERENCE_DATA/statistics/runs.csv" >ours.csv
    equal "$(wc -l <ours.csv)" "$(wc -l <"$REFERENCE_DATA/statistics/$1")"
    equal "$(awk -F, '
        NR == 1 { for (i = 1; i <= NF; i++) column[$i] = i }
        NR == FNR { for (i = 1; i <= NF; i++) ours[FNR, i] = $i; next }
        FNR == 1 { split($0, titles) }
        { for (i = 1; i <= NF; i++) {
            cell = ours[FNR, column[titles[i]]]
            slack = titles[i] == "critical_difference" ? 1e-4 : 1e-6
            if (cell != $i && !($i + 0 != 0 && (cell / $i - 1) ^ 2 <= slack ^ 2))
                print FNR, titles[i], cell, "is not", $i
        } }' ours.csv "$REFERENCE_DATA/statistics/$1")" ""
}

@test "summaries, paired tests and ranks are R's" {
    matches summary.csv --summary --columns gain,schedulable
    matches weighted.csv --summary --over u --weight load
    matches paired.csv --compare --paired --over u --columns gain:max,misses:min
    matches ranks.csv --ranks --over u --columns gain:max,misses:min
}
