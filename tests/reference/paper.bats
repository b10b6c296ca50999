load ../commands/helpers
load ../commands/study

@test "the paper's experiments run from start to report on its six systems" {
    run -0 make --silent -C "$EXAMPLES/paper" all unseen SYSTEMS="$REFERENCE_DATA/subjects" OUT=out \
        RUNS=1 CYCLES=2 SETS=random-2 SYNTHETIC=1 UNSEEN_RUNS=1 UNSEEN_SET=random-2 GENERATED=1 PLOTS=0
    equal "$(cells comparisons <out/exp1.csv)" "6 6 6 18"
    equal "$(cells against <out/exp2.csv)" "seq seq seq seq"
    equal "$(cells subject <out/exp3-systems.csv)" "ICS CCS UAV GAP HPSS ESAIL"
    equal "$(cells parameter <out/exp3-synthetic.csv | tr ' ' '\n' | uniq -c | xargs)" \
        "9 tasks 10 aperiodic 9 range-factor 9 horizon"
    equal "$(grep -E '^(subject|ESAIL,periodic),' out/exp4.csv | cells given_min)" -44.5
    equal "$(cells subject <out/unseen-subjects.csv | wc -w)" 9
    equal "$(grep -c '<h2>' out/report.html)" 7

    # The four experiments share the runs of opam.
    equal "$(cat out/exp*/joblog.tsv | grep -c run-one)" $((3 * 6 + 37))

    # The settings that ship are those that the paper used.
    study SUBJECTS="$REFERENCE_DATA/subjects" SETTINGS="$REFERENCE_DATA/subjects.csv" OUT=again \
        METHODS=opam RUNS=1 CYCLES=2 ATTACK=no
    diff <(sort again/fronts.csv) <(sort out/exp4/fronts.csv)
}
