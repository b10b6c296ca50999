#!/usr/bin/env bats
# What all commands have in common: see opam-tables(5).
# shellcheck disable=SC2154,SC2317 # `run` sets variables, and for_each_command calls the checks.

load helpers
load every_command

flags_in_help() {
    "$1" --help | sed -n 's/^  \(-.,\|   \) --\([a-z0-9-]*\).*/\2/p' | sort -u
}

@test "--help fits a terminal and has an example" {
    check() {
        run -0 --separate-stderr "$1" --help
        equal "$stderr" ""
        contains "${lines[0]}" "Usage: $1 "
        contains "$(grep -A1 '^Example' <<<"$output")" "$1"
        equal "$(awk 'length > 100' <<<"$output")" ""
        equal "$("$1" -h)" "$output"
    }
    for_each_command check
}

@test "--version names the command and the library's version" {
    version=$(sed -n 's/^#define OPAM_VERSION "\(.*\)"/\1/p' "$ROOT/lib/opam.h")
    check() {
        run -0 "$1" --version
        equal "$output" "$1 $version"
    }
    for_each_command check
}

# The long flags on standard input; one Fl macro may list several.
flags_in_mdoc() {
    grep -oE '\<Fl [a-zA-Z0-9-]+( , [a-zA-Z0-9-]+)*' | grep -oE ' -[a-z0-9-]+' | cut -c3-
}

@test "every flag in --help is in the command's page, or among those that all share" {
    check() {
        contains "$(flags_in_help "$1")" output
        equal "$(flags_in_help "$1" |
            grep -vxFf <(flags_in_mdoc <"$ROOT/man/$1.1"; grep '^\.It ' "$ROOT/man/opam-tables.5" | flags_in_mdoc))" ""
    }
    for_each_command check
}

@test "every flag that a page describes is in --help" {
    check() {
        equal "$(grep -E '^\.(It|Op) ' "$ROOT/man/$1.1" | flags_in_mdoc |
            grep -vxFf <(flags_in_help "$1"))" ""
    }
    for_each_command check
}

@test "no page mentions a flag that no command has" {
    known=$(for command in "${COMMANDS[@]}" opam-report; do flags_in_help "$command"; done)
    equal "$(grep -ohE '\<Fl -[a-z0-9-]+' "$ROOT"/man/*.[15] | cut -c5- | grep -vxF "$known")" ""
}

@test "completion offers every flag, and a flag's choices" {
    # shellcheck source=scripts/completion.bash
    source "$ROOT/scripts/completion.bash"
    check() {
        complete -p "$1"
        _opam_tools "$1" -- "$1"
        equal "$(printf '%s\n' "${COMPREPLY[@]#--}" | sort)" "$(flags_in_help "$1")"
    }
    for_each_command check
    _opam_tools opam-sim "" --protocol
    equal "${COMPREPLY[*]}" "none inherit ceiling spin mask"
    _opam_tools opam-coevo op --method
    equal "${COMPREPLY[*]}" opam
    _opam_tools opam-sim "" --output
    equal "${#COMPREPLY[@]}" 0
}

@test "bad usage gets one line and status 2" {
    check() {
        refuses "$1: unknown option --frobnicate; try --help" "$1" --frobnicate
        refuses "unknown option --ouptut; try --output" "$1" --ouptut=x
        refuses "unknown option --vers; try --version" "$1" --vers
        refuses "--output needs a value: FILE" "$1" -o
        refuses "--output: is empty" "$1" -o ""
        refuses "--csv takes no value" "$1" --csv=yes
        refuses "absent.csv" "$@" absent.csv
    }
    for_each_command check
}

@test "a flag's value is checked" {
    refuses '--cores: "0" is not a whole number within the limits of 1 to 256' opam-sim --cores 0
    refuses '--cores: "1.5" is not a whole number' opam-sim --cores=1.5
    refuses '--horizon: "3x" is not a time' opam-sim --horizon 3x
    refuses '--tick: must be above 0' opam-sim --tick 0
    refuses '--highest: "up" is not max or min' opam-sim --highest up
    for value in 2 nan 1/0 1/ 0.5x; do
        refuses "--crossover: \"$value\" is not a number from 0 to 1" opam-coevo --crossover "$value"
    done
}

@test "a file, standard input and - give the same, with nothing on standard error" {
    check() {
        [[ $INPUT ]] || return 0
        cp "$INPUT" stdin.csv
        run -0 --separate-stderr "$@" stdin.csv
        equal "$stderr" ""
        agree "$("$@" <"$INPUT")" "$output"
        equal "$("$@" - <"$INPUT")" "$output"
    }
    for_each_command check
}

@test "empty input, a lone header and a folder are errors" {
    without_input() { "$@" <&-; }
    check() {
        [[ $INPUT ]] || return 0
        head -n 1 "$INPUT" >header.csv
        refuses "$1: stdin" "$@" </dev/null
        refuses "$1: stdin" without_input "$@"
        refuses "$1: header.csv" "$@" header.csv
        refuses "$1: .: cannot read" "$@" .
    }
    for_each_command check
}

@test "a file that is refused takes only its own subjects with it" {
    write_inputs
    cp tasks.csv other.csv
    table broken.csv task,wcet,period a,1,10 '"b,1,10'
    for command in opam-{arrivals,assign,coevo,rta,sim}; do
        typical "$command"
        run -2 --separate-stderr "$command" "${FLAGS[@]}" tasks.csv broken.csv absent.csv other.csv
        equal "$output" "$("$command" "${FLAGS[@]}" tasks.csv other.csv)"
        equal "${#stderr_lines[@]}" 2
    done
}

@test "-o writes what standard output gets, even onto the input" {
    check() {
        "$@" ${INPUT:+"$INPUT"} >expected
        mkdir "$1"
        cp "${INPUT:-tasks.csv}" "$1/"
        local target=$1/${INPUT:-tasks.csv}
        if [[ $1 == opam-plot ]]; then
            mv "$target" "${target%.csv}.svg"
            target=${target%.csv}.svg
        fi
        run -0 "$@" -o "$target" ${INPUT:+"$target"}
        equal "$output" ""
        cmp expected "$target"
        equal "$(ls -A "$1")" "${target#*/}"
    }
    for_each_command check
}

@test "-o keeps links and modes, and gives a new file the usual mode" {
    check() {
        mkdir "$1"
        echo old >"$1/real.svg"
        chmod 604 "$1/real.svg"
        ln -s real.svg "$1/link.svg"
        ln -s new.svg "$1/dangling.svg"
        "$@" -o "$1/link.svg" ${INPUT:+"$INPUT"}
        (umask 027 && "$@" -o "$1/dangling.svg" ${INPUT:+"$INPUT"})
        [[ -L $1/link.svg && -L $1/dangling.svg ]]
        cmp "$1/real.svg" "$1/new.svg"
        equal "$(stat -c %a "$1/real.svg" "$1/new.svg")" $'604\n640'
    }
    for_each_command check
}

@test "-o keeps a file's owner, or leaves a protected file alone" {
    write_inputs
    echo old >out.svg
    if ((EUID == 0)); then
        chown 1:1 out.svg
        opam-sim -o out.svg tasks.csv
        equal "$(stat -c %u:%g out.svg)" 1:1
        equal "$(cells task <out.svg)" "pump valve button"
    else
        chmod 444 out.svg
        refuses "out.svg: cannot write: Permission denied" opam-sim -o out.svg tasks.csv
        nothing_was_lost
    fi
}

@test "-o writes through a pipe and an open descriptor, and replaces neither" {
    write_inputs
    expected=$(opam-sim tasks.csv)
    contains "$expected" pump
    mkfifo pipe
    opam-sim -o pipe tasks.csv &
    equal "$(<pipe)" "$expected"
    wait $!
    [[ -p pipe ]]
    echo first >log
    opam-sim -o /dev/stdout tasks.csv >>log
    opam-sim -o /dev/stderr tasks.csv 2>>log
    equal "$(<log)" "first"$'\n'"$expected"$'\n'"$expected"
}

@test "-o loses nothing to bad input, and refuses a place that cannot be written" {
    check() {
        refuses "absent/out.svg: cannot write" "$@" -o absent/out.svg ${INPUT:+"$INPUT"}
        [[ $INPUT ]] || return 0
        echo old >out.svg
        run -2 "$@" -o out.svg <<<nonsense
        nothing_was_lost
    }
    for_each_command check
}

@test "a command that would wait for typing shows its usage" {
    check() {
        [[ $INPUT ]] || return 0
        run -2 on_terminal "$1"
        contains "${lines[0]}" "Usage: $1 "
        run -2 on_terminal "$1" -
        contains "${lines[0]}" "Usage: $1 "
    }
    for_each_command check
}

@test "the progress bar shows only when it is asked for, off a terminal" {
    write_inputs
    run -0 --separate-stderr opam-coevo --cycles 20 --progress tasks.csv
    contains "$stderr" "] 100% 0:00 left"
    equal "$output" "$(opam-coevo --cycles 20 tasks.csv)"
    run -0 --separate-stderr opam-coevo --cycles 20 --progress --quiet tasks.csv
    equal "$stderr" ""
}

@test "a locale with a decimal comma changes nothing" {
    localedef -i de_DE -f ISO-8859-1 "$PWD/de_DE" || skip "no German locale can be made here"
    equal "$(env LOCPATH="$PWD" LC_ALL=de_DE printf %.1f 1)" 1,0
    check() {
        agree "$(LC_ALL=C "$@" ${INPUT:+"$INPUT"})" \
            "$(env LOCPATH="$PWD" LC_ALL=de_DE "$@" ${INPUT:+"$INPUT"})"
    }
    for_each_command check
}
