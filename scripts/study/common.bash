# What the scripts of a study share. Their settings come through the environment: see opam-study(7).
set -euo pipefail
shopt -s inherit_errexit nullglob 2>/dev/null || { echo 'opam-study: this needs bash 4.4 or later' >&2 && exit 2; }
export LC_ALL=C
unset CDPATH

SCRIPTS=$(cd "${BASH_SOURCE[0]%/*}" && pwd)
ROOT=${SCRIPTS%/scripts/study}
# Where the commands may be: in a checkout, where they were installed, or in an installation that has moved.
FOLDERS=$ROOT/bin:$(cat "$ROOT/scripts/folders" 2>/dev/null || echo "$ROOT/bin"):$ROOT/../../bin:$ROOT/../../libexec/opam

say() { printf 'opam-study: %s\n' "${*//[[:cntrl:]]/ }" >&2; }
die() { say "$@" && exit 2; }
table() { opam-study-table "$@"; }

# need_count VARIABLE [LEAST]
need_count() {
    [[ ${!1} =~ ^(0|[1-9][0-9]{0,17})$ && ${!1} -ge ${2:-1} ]] ||
        die "$1: \"${!1}\" is not a whole number of at least ${2:-1}"
}

# split_words VARIABLE: fills `words`. Quotes and backslashes group them, but nothing is expanded.
# Through a file, since bash may lose the status of a process substitution that ends at once.
split_words() {
    xargs -r printf '%s\0' <<<"${!1}" >"$WORK/words" 2>/dev/null ||
        die "$1: a quote is never closed; put a backslash before it"
    mapfile -d '' words <"$WORK/words"
}

# absolute PATH: the shell that called make may have left a ~ in it.
absolute() {
    case $1 in
    '' | /*) printf '%s' "$1" ;;
    \~/*) printf '%s' "$HOME/${1:2}" ;;
    *) printf '%s' "$CALLER/$1" ;;
    esac
}

# digest WORD...: a file name that stands for the words and for standard input.
digest() { { printf '%s\0' "$@" && cat; } | sha256sum | cut -c-20; }

# seed_for NAME: a seed that follows SEED, and is never the search's own.
seed_for() { echo $((SEED + 1 + $(cksum <<<"$1" | cut -d ' ' -f 1))); }

# save FILE COMMAND...: the command's output replaces the file only when it is complete.
save() {
    "${@:2}" >"$1.$$.part" || { rm -f "$1.$$.part" && exit 2; }
    mv -f "$1.$$.part" "$1"
}

# results_of METHOD DIGEST: how the files of its runs on that subject begin.
results_of() {
    local version=
    [[ ! -d methods/$1 ]] || read -r version <"methods/$1/version"
    echo "runs/$2-$1${version:+.$version}"
}

can_plot() {
    command -v gnuplot >/dev/null ||
        { say "warning: there are no plots without gnuplot; install gnuplot-nox, and run this again" && false; }
}

# quietly COMMAND...: shows its warnings only if it fails.
quietly() {
    local messages
    { messages=$("$@" 2>&1 >&3); } 3>&1 || { printf '%s\n' "$messages" >&2 && return 2; }
}

# cached COMMAND WORD...: its output, made only once for this program, these words, and the
# contents of the tables among them.
cached() {
    local word words=() file files=("$(command -v "$1")")
    for word; do
        if [[ $word == *.csv ]]; then files+=("$word"); else words+=("$word"); fi
    done
    file=cache/outputs/$(cat "${files[@]}" | digest "${words[@]}").csv
    [[ -s $file ]] || save "$file" quietly "$@" ${JOBS:+--threads "$JOBS"}
    cat "$file"
}

# stoppable COMMAND...: make sends a signal to its own child alone, so pass it on.
stoppable() {
    (trap - INT && exec "$@") <&0 &
    local child=$!
    trap 'kill "$child" 2>/dev/null && wait "$child" || true; exit 143' HUP INT TERM
    wait "$child" || { trap - HUP INT TERM && return 2; }
    trap - HUP INT TERM
}

# Prints the folder of the commands: the checkout's, else the installation's, else the one on PATH.
find_commands() {
    # Make alone would also rebuild what was built with other flags, and so make every run stale.
    if [[ -d $ROOT/lib ]] && ! env -u MAKEFLAGS make --silent -C "$ROOT" --question -o FORCE -o build/flags; then
        say "building the commands"
        env -u MAKEFLAGS make --silent -C "$ROOT" --jobs "$(nproc)" >&2
    fi
    found=$(PATH=$FOLDERS:$PATH command -v opam-coevo) && echo "${found%/*}"
}

# A variable that is none of ours may be meant for a method, or for make. One that is nearly ours is not.
check_variables() {
    local name ours
    for name in ${UNKNOWN-}; do
        for ours in $KNOWN; do
            [[ ${name^^} != "${ours%S}"?(S) ]] || die "there is no variable $name; did you mean $ours?"
        done
        say "warning: $name is no variable of this study; see opam-study(7)"
    done
    UNKNOWN=
}

# Goes to the directory that make was called from, and puts the commands first on PATH.
enter() {
    [[ -d $CALLER ]] || CALLER=$PWD
    cd "$CALLER"
    check_variables
    need_count SEED 0
    [[ -n $OUT ]] || die "OUT is empty; name a folder for the results"
    OUT=$(absolute "$OUT")
    { mkdir -p "$OUT" 2>/dev/null && [[ -w $OUT ]]; } || die "OUT: cannot write to $OUT"
    OPAM_BIN=$(absolute "${OPAM_BIN:-$(find_commands)}")
    [[ -x $OPAM_BIN/opam-coevo ]] ||
        die "opam-coevo is missing; put it on PATH, or name its folder with OPAM_BIN"
    PATH=$OPAM_BIN:$OPAM_BIN/../libexec/opam:$FOLDERS:$PATH
}
