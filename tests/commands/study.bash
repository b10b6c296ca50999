# Shared by the tests of studies, which must not take the variables of the make that runs them.
unset MAKEFLAGS MAKELEVEL SUBJECTS SETTINGS METHODS RUNS CYCLES SEED FLAGS SETS BASELINES \
    DEFINITIONS P_VALUE ATTACK PLOTS OUT CACHE HOSTS JOBS GEN COUNT
OPAM_BIN=$(dirname "$(command -v opam-coevo)")
export OPAM_BIN

# study [VARIABLE=VALUE]...: a very small one of a.csv, into out.
study() {
    make --silent -C "$EXAMPLES/study" SUBJECTS=a.csv METHODS='opam rs' RUNS=2 CYCLES=5 PLOTS=0 \
        JOBS=2 OUT=out "$@"
}

# subject FILE [WCET OF ITS FIRST TASK]
subject() {
    table "$1" task,type,wcet,period,min_interarrival,deadline "p,periodic,${2:-2},10,,10" \
        q,periodic,4,20,,20 r,aperiodic,3,,15,6 s,aperiodic,2,,12,9 t,aperiodic,1,,9,4
}

# The number of runs that were ever started for out.
runs_started() {
    grep -c run-one out/joblog.tsv
}

# but_verdicts [FILE]: a front table without the verdicts, of which a study knows more than a search.
but_verdicts() {
    sed -E 's/,label_set$//; s/,(proved|misses|attacked|untested)(,[0-9;-]*)?$//' "$@"
}

# searched FRONTS: whether that table is the one on standard input.
searched() {
    agree "$(but_verdicts)" "$(but_verdicts "$1")"
}

# same_tables FOLDER FOLDER
same_tables() {
    cmp "$1/fronts.csv" "$2/fronts.csv" && cmp "$1/indicators.csv" "$2/indicators.csv" &&
        cmp "$1/comparison.csv" "$2/comparison.csv"
}

# Makes opam-coevo a script that first sources the file `hook`, if there is one. Tests can so make
# a run fail or hang without changing the command's build.
wrap_coevo() {
    mkdir wrapped
    ln -s "$OPAM_BIN"/opam-* wrapped
    rm wrapped/opam-coevo
    printf '#!/bin/bash\nreal=%q here=%q\n%s\n' "$OPAM_BIN/opam-coevo" "$PWD" \
        "$(cat <<'END'
[[ ! -f $here/hook ]] || source "$here/hook"
exec "$real" "$@"
END
        )" >wrapped/opam-coevo
    chmod +x wrapped/opam-coevo
    OPAM_BIN=$PWD/wrapped
}

# eventually COMMAND...: tries for up to a minute.
eventually() {
    local tries
    for ((tries = 0; tries < 1200; tries++)); do
        "$@" && return
        sleep 0.05
    done
    return 1
}
