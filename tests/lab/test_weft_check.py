"""`weft check` as a program: its streams, exit status and files. tests/unit/config has the rest."""

import pytest
from harness import WEFT, run


def check(*arguments, **options):
    return run(WEFT, "check", *arguments, check=False, **options)


@pytest.mark.parametrize("line, kind, status", [
    ("boot nxos bootflash:/nxos.bin", "ignored", 0),
    ("router ospf 1", "unsupported", 1),
    ("vlna 20", "error", 1),
])
def test_a_finding_names_its_file_and_line(tmp_path, line, kind, status):
    path = tmp_path / "leaf.cfg"
    path.write_text(f"vlan 10\n{line}\n")
    result = check("--print", path)
    assert result.returncode == status
    assert result.stderr.startswith(f"{path}:2: {kind}: ")
    assert result.stdout == "vlan 10\n"


def test_a_missing_file_fails_but_the_others_are_checked(tmp_path):
    result = check("--summary", tmp_path / "absent", "-", input="vlan 10\nline vty\n")
    assert result.returncode == 1
    assert f"{tmp_path}/absent: error: No such file or directory" in result.stderr
    assert result.stdout == "-: 1 applied, 1 ignored, 0 unsupported, 0 error\n"


def test_a_file_over_the_limit_is_refused_by_name(tmp_path):
    path = tmp_path / "huge.cfg"
    with path.open("wb") as file:
        file.truncate(1 << 40)
    result = check(path)
    assert result.returncode == 1
    assert result.stderr == f"{path}: error: the file is larger than the limit of 64 MB\n"


def test_no_file_is_a_usage_error():
    result = check()
    assert result.returncode == 2
    assert result.stderr.startswith("Usage: weft check")
