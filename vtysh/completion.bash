# Bash completion for weft and weftsh. Options are read from --help, so they cannot go stale.

# _weft_offer COMPGEN-ARGUMENT...
_weft_offer() {
	mapfile -t COMPREPLY < <(compgen "$@" -- "${COMP_WORDS[COMP_CWORD]}")
}

# _weft_offer_options COMMAND...
_weft_offer_options() {
	_weft_offer -W "$("$@" --help 2>/dev/null | grep -oE '[ [](--[a-z-]+|-[a-z])\b' | cut -c 2-)"
}

# The nodes of the lab that the line names, while it is up.
_weft_offer_nodes() {
	local index choice=()

	for ((index = 3; index < COMP_CWORD - 1; index++)); do
		case ${COMP_WORDS[index]} in
		-t | --topo | --name) choice+=("${COMP_WORDS[@]:index:2}") ;;
		esac
	done
	_weft_offer -W "$("$1" lab status "${choice[@]}" 2>/dev/null | awk 'NR > 2 { print $1 }')"
}

# With no offer, bash completes the names of files.
_weft() {
	local program=$1 word=$2 previous=$3

	COMPREPLY=()
	case $COMP_CWORD:${COMP_WORDS[1]}:$previous:$word in
	1:*) _weft_offer -W "$("$program" --help | awk '/^  [a-z]/ { print $1 }') --help --version" ;;
	2:lab:*) _weft_offer -W 'up down status exec shell --help' ;;
	*:--backend:*) _weft_offer -W 'auto ebpf software' ;;
	*:--run-dir:*) _weft_offer -d ;;
	*:--config:* | *:-t:* | *:--topo:* | *:--name:*) ;;
	*:*:*:-*) _weft_offer_options "$program" "${COMP_WORDS[1]}" ;;
	*:lab:*) [[ ${COMP_WORDS[2]} != @(exec|shell) ]] || _weft_offer_nodes "$program" ;;
	esac
}

_weftsh() {
	COMPREPLY=()
	case $3 in
	--run-dir) _weft_offer -d ;;
	-c | --command | -f | --inputfile) ;;
	*) _weft_offer_options "$1" ;;
	esac
}

complete -o default -F _weft weft
complete -o default -F _weftsh weftsh
