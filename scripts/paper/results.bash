# The summaries of the paper's experiments, built like those of ../study/summaries.bash.

# A comparison table's wins, losses and ties, for each pair of methods, by indicator and in all.
tally() {
    echo method,against,indicator,comparisons,wins,losses,ties
    fields a,b,indicator,better | awk -F '\t' -v OFS=, '
        { pair = $1 "," $2; result = $4 == $1 ? "win" : $4 == $2 ? "loss" : "tie" }
        !seen[pair]++ { pairs[++pair_count] = pair }
        !seen[$3]++ { indicators[++last] = $3 }
        { n[pair "," $3, result]++; n[pair ",all", result]++ }
        END {
            indicators[++last] = "all"
            for (p = 1; p <= pair_count; p++)
                for (i = 1; i <= last; i++) {
                    key = pairs[p] "," indicators[i]
                    wins = n[key, "win"] + 0; losses = n[key, "loss"] + 0; ties = n[key, "tie"] + 0
                    print key, wins + losses + ties, wins, losses, ties
                }
        }'
}

# best_pick FRONTS: of the rows that one subject's runs picked, the one with the fewest hard misses,
# then soft misses, and then, as in the paper, the highest fc and fs.
best_pick() {
    local run
    run=$(fields hard_misses,soft_misses,fc,fs,run --where picked=yes "$1" |
        sort --stable -k1,1g -k2,2g -k3,3gr -k4,4gr | cut -f 5 | sed -n 1p)
    table --where picked=yes "$1" | table --where "run=$run"
}

# Sets the given and the picked figures of `opam-sim --by type` side by side.
compare_margins() {
    printf subject,type
    for figure in misses min median mean max; do printf ,%s {given,picked}_"$figure"; done
    echo ,mean_gain_percent
    fields subject,type,method,misses,min_margin,median_margin,mean_margin,max_margin | awk -F '\t' '
        function short(number) { return number ~ /\.[0-9][0-9][0-9]/ ? sprintf("%.2f", number) : number }
        $3 == "given" { for (i = 4; i <= NF; i++) given[$1, $2, i] = $i }
        $3 == "opam" {
            printf "%s,%s,", $1, $2
            for (i = 4; i <= NF; i++) printf "%s,%s,", short(given[$1, $2, i]), short($i)
            mean = given[$1, $2, 7] + 0
            print mean == 0 ? "" : sprintf("%.2f", 100 * ($7 - mean) / (mean < 0 ? -mean : mean))
        }'
}

# unseen_subjects SET FRONTS PICKS: a row for each subject on that set, from two studies' folders.
# The first gives the size of the front of all runs together, and memetic's A12 of hv against opam.
# The second gives the mean hard misses of the picks.
unseen_subjects() {
    echo subject,front_points,hv_a12,hv_p,misses_memetic,misses_opam,misses_dm,misses_opa,misses_rpa
    table --columns subject,fs,fc "$2/fronts.csv" | opam-metrics | table --columns subject,points |
        table --join - --where indicator=hv --columns subject,points,a12,p "$2/comparison.csv" |
        fields subject,points,a12,p,method,hard_misses --join - --where "set=$1" "$3/picks.csv" | awk -F '\t' -v set="/$1" '
        { sub(set "$", "", $1) || sub(set "\"$", "\"", $1); key = sprintf("%s,%d,%.12g,%.3g", $1, $2, $3, $4) }
        !seen[key]++ { keys[++count] = key }
        { misses[key, $5] += $6; picks[key, $5]++ }
        END {
            split("memetic opam dm opa rpa", methods, " ")
            for (k = 1; (row = key = keys[k]); k++) {
                for (i = 1; i in methods; i++) row = row sprintf(",%.12g", misses[key, methods[i]] / picks[key, methods[i]])
                print row
            }
        }'
}

# Counts the subjects of that table on which each check holds, and names the others.
unseen_checks() {
    fields subject,front_points,hv_a12,misses_memetic,misses_opam,misses_dm,misses_opa,misses_rpa | awk -F '\t' '
        function check(claim, holds) {
            if (!tried[claim]++) claims[++count] = claim
            if (holds) held[claim]++; else failed[claim] = failed[claim] ";" $1
        }
        { gsub(/^"|"$/, "", $1); split("opam dm opa rpa", rivals, " ") }
        $2 > 1 { check("A12 of hv is at least 0.9 where the front is more than a point", $3 >= 0.9) }
        { for (i = 1; i <= 4; i++) check("the pick has no more hard misses than that of " rivals[i], $4 <= $(4 + i)) }
        END {
            print "check,subjects,holds,fails_on"
            for (i = 1; (claim = claims[i]); i++)
                printf "%s,%d,%d,\"%s\"\n", claim, tried[claim], held[claim], substr(failed[claim], 2)
        }' | table
}
