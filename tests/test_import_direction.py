import pytest

from import_direction import violations


@pytest.mark.parametrize(
    ("layer", "source"),
    [
        ("protocol", "import trio"),
        ("protocol", "from nearclique.runtime import Node"),
        ("runtime", "from nearclique import protocol"),
        ("runtime", "import nearclique"),
        ("actors", "from nearclique.direct.paper import find"),
        ("actors", "from ..direct import paper"),
    ],
)
def test_an_import_against_the_direction_is_found(tmp_path, layer, source):
    (tmp_path / layer).mkdir()
    (tmp_path / layer / "wrong.py").write_text(source)
    assert len(list(violations(tmp_path))) == 1
