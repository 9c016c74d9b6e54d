"""The installed man pages and bash completion, held against the programs that they describe."""

import os
import re

import pytest

from harness import PREFIX, WEFT, WEFTSH, Topology, run


def page(name):
    return (PREFIX / f"share/man/man{name[-1]}" / name).read_text().replace("\\-", "-")


def complete(line):
    script = """
        source "$1/share/bash-completion/completions/$2"
        COMP_WORDS=("${@:2}") COMP_CWORD=$(($# - 2))
        "_$2" "$2" "${@: -1}" "${@: -2:1}"
        echo "${COMPREPLY[@]}"
    """
    path = f"{PREFIX}/bin:{os.environ['PATH']}"
    return run("bash", "-c", script, "bash", PREFIX, *line.split(" "), env={"PATH": path}).stdout


def test_every_option_is_in_its_page():
    subcommands = re.findall(r"^  (\w+)", run(WEFT, "--help").stdout, re.MULTILINE)
    assert "start" in subcommands
    for name, *command in [("weftsh.1", WEFTSH), *(("weft.8", WEFT, each) for each in subcommands)]:
        options = re.findall(r"--[a-z][a-z-]+", run(*command, "--help").stdout)
        assert options and [option for option in options if option not in page(name)] == []


def test_the_example_file_is_valid():
    example = re.search(r"\.EX\n(.*)\.EE", page("weft.conf.5"), re.DOTALL)[1]
    assert run(WEFT, "check", "-", input=example).stderr == ""


@pytest.mark.parametrize("line, offer", [
    ("weft st", "start"), ("weft start --le", "--lenient"), ("weft start --backend e", "ebpf"),
    ("weft start --config ", ""), ("weft check --p", "--print"), ("weft lab s", "status shell"),
    ("weftsh --r", "--run-dir"), ("weftsh --run-dir /pro", "/proc"),
])
def test_bash_completes(line, offer):
    assert " ".join(dict.fromkeys(complete(line).split())) == offer


def test_bash_completes_the_nodes_of_a_lab(start_lab):
    topology = Topology()
    topology.host("alpha")
    topology.host("beta")
    assert complete(f"weft lab shell --name {start_lab(topology).name} a") == "alpha\n"
