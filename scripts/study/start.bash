# The start of a study: its checks, its folder and its methods.
source "${0%/*}/common.bash"

# need_choice VARIABLE COMMAND FLAG WORD: the command knows its own choices.
need_choice() { refusal=$("$2" --version "$3" "$4" 2>&1) || die "$1: ${refusal#*"$3: "}"; }

# need_file VARIABLE: leaves it empty, or the full path of a file.
need_file() {
    printf -v "$1" %s "$(absolute "${!1}")"
    [[ -z ${!1} || (-f ${!1} && -r ${!1}) ]] || die "$1: cannot read ${!1}"
}

# add_name VARIABLE NAME: adds it to `names`.
add_name() {
    [[ " ${names[*]} " != *" $2 "* ]] || die "$1: \"$2\" is there twice"
    names+=("$2")
}

# add_command NAME WORD...: methods/NAME gets the words, and `version` stands for them and for the
# files that they name. Other hosts get copies of those files, and words that name the copies.
add_command() {
    local folder=$WORK/methods/$1 word program files=()
    program=$(type -P -- "${2-}" || true)
    [[ -x $program ]] ||
        die "METHODS: $1: cannot run \"${2-}\"; it must be on PATH, or the path of an executable file"
    mkdir -p "$folder/files"
    printf '%s\0' "${@:2}" >"$folder/words"
    for word in "${@:2}"; do
        if [[ -f $word ]]; then
            [[ ! -e $folder/files/${word##*/} ]] || cmp -s -- "$word" "$folder/files/${word##*/}" ||
                die "METHODS: $1: two files are named ${word##*/}"
            files+=("$word") && cp -f -- "$word" "$folder/files" && word=./${word##*/}
        fi
        printf '%s\0' "$word"
    done >"$folder/copied-words"
    cat -- "$program" "${files[@]}" | digest "${@:2}" >"$folder/version"
}

# Leaves only names in METHODS. A method of opam-assign is a command like any other.
read_methods() {
    local items item method
    split_words METHODS && items=("${words[@]}")
    for item in "${items[@]}"; do
        if [[ $item == *=* ]]; then
            method=${item%%=*}
            [[ $method =~ ^[A-Za-z][A-Za-z0-9_-]{0,39}$ && $method != given ]] ||
                die "METHODS: \"$method\" cannot name a method; use letters, digits, - and _"
            add_name METHODS "$method"
            METHODS=${item#*=} split_words METHODS
            [[ ${words[0]-} != \~/* ]] || words[0]=$(absolute "${words[0]}")
            add_command "$method" "${words[@]}"
            continue
        fi
        read -ra words <<<"${item//,/ }"
        for method in "${words[@],,}"; do
            add_name METHODS "$method"
            if opam-assign --version --method "$method" &>/dev/null; then
                add_command "$method" opam-assign --method "$method"
                touch "$WORK/methods/$method/takes-many"
            elif ! opam-coevo --version --method "$method" &>/dev/null; then
                die "METHODS: \"$method\" is no method of opam-coevo or opam-assign; give your own as NAME=COMMAND"
            fi
        done
    done
    METHODS=${names[*]}
    [[ -n $METHODS ]] || die "METHODS is empty; try METHODS='opam rs'"
}

enter
need_count CYCLES 0
[[ -z $JOBS ]] || need_count JOBS
need_file HOSTS
CACHE=$(absolute "${CACHE:-$OUT/cache}")

command -v flock >/dev/null || die "flock is missing: install the package util-linux"
exec 9>"$OUT/.lock"
flock --nonblock 9 || { say "waiting for another study in $OUT" && stoppable flock 9; }
# Each step works in OUT/.work, which is made afresh; only CACHE outlives a study.
export WORK=$OUT/.work
rm -rf "$WORK"
mkdir -p "$WORK"/{subjects,methods,parts,finished} "$CACHE/outputs"
ln -s "$CACHE" "$WORK/cache"
names=()
read_methods
