# Bash completion for all three programs. It asks them, so it knows all that they do.
# shellcheck shell=bash

_lightpath_words() {
    local program=$1 word=$2 before=$3 command=()
    [[ ${program##*/} == lightpathd || $COMP_CWORD == 1 ]] || command=("${COMP_WORDS[1]}")
    local client=${program%d} names='s/^([a-z0-9_-]+):.*/\1/p'
    [[ $before != = ]] || before=${COMP_WORDS[COMP_CWORD - 2]}
    [[ ${command[*]}$before != plan--algorithm ]] || before=--method
    case $before in
        --algorithm) "$client" algorithms --local | sed -En "$names" ;;
        --method) "$client" algorithms --planners | sed -En "$names" ;;
        --network | --profile)
            "$program" "${command[@]}" --help |
                sed -En "s/ \(default\)| or a file//g; s/,//g; s/^  $before [^ ]+ +//p"
            compgen -f -- "$word"
            ;;
        --crosstalk) echo on off ;;
        --holding) echo exponential truncated infinite ;;
        --state) echo active failed unprotected ;;
        --qot) echo reach gn gn-live equipment ;;
        link) echo list down up add remove reserve unreserve ;;
        node) echo list down up add remove ;;
        device) echo list diff ;;
        cluster) echo show hand-over ;;
        srlg) echo list down up ;;
        network) echo show convert ;;
        qot) echo route line ;;
        lightpath | */lightpath) "$program" --help | sed -En 's/^  ([a-z]+)  .*/\1/p' ;;
    esac
    [[ $word != -* ]] || "$program" "${command[@]}" --help | sed -En 's/^  (--[a-z-]+).*/\1/p'
}

_lightpath_lab_words() {
    local program=$1 word=$2 before=$3
    case $before in
        --network) COMP_CWORD=1 _lightpath_words "$@" ;;
        --profile) _lightpath_words "${program%-lab}d" "$word" "$before" ;;
        --family) echo openconfig openroadm mixed ;;
        --datastore) echo running candidate mixed ;;
        --base) echo 1.0 1.1 mixed ;;
        --dir | --log) ;;
        tell) "$program" tell --help | sed -En 's/^  ([a-z]+) .*/\1/p' ;;
        *) "$program" --help | sed -En 's/^  (--[a-z-]+|tell) .*/\1/p' ;;
    esac
}

_lightpath() {
    local word words offer=_lightpath_words
    [[ ${1##*/} != lightpath-lab ]] || offer=_lightpath_lab_words
    read -r -d '' -a words < <("$offer" "$@" 2>/dev/null)
    COMPREPLY=()
    for word in "${words[@]}"; do
        [[ $word != "$2"* ]] || COMPREPLY+=("$word")
    done
}

complete -o default -F _lightpath lightpath lightpathd lightpath-lab
