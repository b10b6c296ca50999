# Bash completion for the opam-* commands. It asks the commands themselves, so it cannot go stale.

_opam_tools_flags() {
    "$1" --help 2>/dev/null | sed -n 's/^  \(-.,\|   \) \(--[a-z0-9-]*\).*/\2/p'
}

# A flag that takes one of a few words names them all when it refuses another.
_opam_tools_choices() {
    "$1" "$2=?" --help 2>&1 >/dev/null |
        sed -n 's/.* is not \([a-z0-9, -]*\) or \([a-z0-9-]*\)$/\1 \2/p' | tr -d ,
}

_opam_tools() {
    local command=${1/#\~/$HOME} word=$2 flag=$3 offers=
    [[ $flag == = ]] && flag=${COMP_WORDS[COMP_CWORD - 2]}
    if [[ $word == -* ]]; then
        offers=$(_opam_tools_flags "$command")
    elif [[ $flag == --?* ]]; then
        offers=$(_opam_tools_choices "$command" "$flag")
    fi
    mapfile -t COMPREPLY < <(compgen -W "$offers" -- "$word")
}

complete -o default -F _opam_tools opam-{arrivals,assign,coevo,convert,gen,metrics,plot,report,rta,sim}
