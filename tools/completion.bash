# Bash completion for spnrare. The words come from its own help.
_spnrare_section() {
    "$1" --help 2>/dev/null | awk -v title="$2:" -v field="$3" \
        '$0 == title { on = 1; next } !NF { on = 0 } on { sub(/\(.*/, "", $field); print $field }'
}

_spnrare() {
    local program=$1 word=$2 before=$3 words
    case $before in
    --method | --methods) words=$(_spnrare_section "$program" Methods 1) ;;
    --measure) words=$(_spnrare_section "$program" Measures 1) ;;
    --format) words="text json csv dot svg" ;;
    --to) words="spn prism jani pnml dot svg" ;;
    *)
        if [[ $word == -* ]]; then
            words=$(_spnrare_section "$program" Options 1)
        elif ((COMP_CWORD == 1)) && [[ $word != */* ]]; then
            words=$(_spnrare_section "$program" Usage 2)
        fi
        ;;
    esac
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word" | sort -u)
}

complete -o default -F _spnrare spnrare
