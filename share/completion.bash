# shellcheck shell=bash
# Bash completion for the nvx programs. It lists no options: it asks the program each time.

# _nvx_offer WORD COMPGEN_OPTION...
_nvx_offer() {
    mapfile -t COMPREPLY < <(compgen "${@:2}" -- "$1")
}

# _nvx_choices PROGRAM OPTION: given nothing, an option names the words that it takes.
_nvx_choices() {
    "$1" "$2" '' --help 2>&1 >/dev/null </dev/null |
        sed -nE "s/.* takes ([^ ]+(, [^ ]+)*) or ([^ ]+), not ''$/\1 \3/p" | tr -d ,
}

# _nvx_value PROGRAM WORD OPTION VALUE_NAME
_nvx_value() {
    local choices=
    [[ $4 == *:*PORT ]] || choices=$(_nvx_choices "$1" "$3")
    case ${choices:+choice}:$4 in
    choice:*) _nvx_offer "$2" -W "$choices" ;;
    :DIR) compopt -o dirnames 2>/dev/null ;;
    :FILE | :PATH | :PORT) compopt -o default 2>/dev/null ;;
    :COMMAND) _nvx_offer "$2" -c ;;
    esac
}

_nvx() {
    local program=${1/#\~\//$HOME/} word=$2 before=$3 help value commands typed
    COMPREPLY=()
    help=$("$program" --help 2>/dev/null) || return 0
    # Bash splits --option=value into three words.
    [[ $before != = ]] || before=${COMP_WORDS[COMP_CWORD - 2]}
    if [[ $before =~ ^--[a-z0-9-]+$ ]]; then
        value=$(sed -nE "s/^  $before ([^ ]+).*/\1/p" <<<"$help")
    fi
    commands=$(sed -nE 's/^  ([a-z]+) .*/\1/p' <<<"$help")
    for typed in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
        [[ $'\n'$commands$'\n' != *$'\n'"$typed"$'\n'* ]] || commands=
    done

    if [[ ${value:-} ]]; then
        _nvx_value "$program" "$word" "$before" "${value%...}"
    elif [[ $word == -* ]]; then
        _nvx_offer "$word" -W "$(sed -nE 's/^  (--[a-z0-9-]+).*/\1/p' <<<"$help")"
    elif [[ $commands ]]; then
        _nvx_offer "$word" -W "$commands"
    else
        compopt -o default 2>/dev/null
    fi
    return 0
}

# bash-completion loads this under a program's name. Sourced by hand, it serves those on PATH.
# shellcheck disable=SC2046
complete -F _nvx "${BASH_SOURCE[0]##*/}" $(compgen -c nvx-)
