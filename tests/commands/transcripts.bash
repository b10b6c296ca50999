# Replays the examples of the README and the manual. Load it after helpers.

# replay COLUMNS: runs the lines of the transcript on standard input that start with "$ ", each on a
# terminal of that width and with the next if it ends in a pipe, and compares the rest with what stays on the screen.
replay() {
    local line rest
    cat >expected
    while IFS= read -r line; do
        [[ $line == '$ '* ]] || continue
        while [[ $line == *'|' ]] && IFS= read -r rest; do line+=$'\n'$rest; done
        echo "$line"
        SHELL=$BASH script --quiet --return /dev/null </dev/null \
            --command "unset COLUMNS; stty cols $1; set -o pipefail; ${line#\$ }" ||
            echo "failed with status $?"
    done <expected | sed 's/\r$//; s/.*\r//' >actual
    diff expected actual
    grep -q '^\$ ' actual
}

# replay_tutorial PAGE EXAMPLES. Its output is narrow enough for man to indent it within 80 columns.
replay_tutorial() {
    cp "$2/printer.csv" .
    awk '/^\.Ed/ { inside = 0 } inside; /^\.Bd -literal/ { inside = 1 }' "$1" | replay 74
    grep -q '</svg>' gantt.svg
    echo 'int gap = PRIORITY_LABEL_GAP;' | cc -fsyntax-only -include priorities.h -x c -
}

# literal_lines: the examples in the mdoc text on standard input, with counts cut down to two.
literal_lines() {
    awk '/^\.Ed/ { inside = 0 } inside; /^\.Bd -literal/ { inside = 1 } sub(/^\.Dl /, "")' |
        sed -E 's/\\&//g; s/\\e/\\/g; s/(count |runs |COUNT=)[0-9]+/\12/'
}

# replay_research PAGE EXAMPLES
replay_research() {
    ln -sfn "$2" examples
    cp examples/mine.py .
    literal_lines <"$1" | RUNS=1 CYCLES=2 PLOTS=0 GEN='-u 0.6,0.9' bash -e -o pipefail
    grep -q mine table.tex
    [[ -s acceptance.pdf && -s acceptance-results/acceptance.pdf && -s ranks.pdf ]]
}
