"""A file that is given to the wrong command."""

from itertools import permutations

import pytest

from support import EXAMPLES, run

FILES = {"solve": "balcony.toml", "wall": "walls/flat-roof.toml", "window": "window.toml"}


@pytest.mark.parametrize(("used", "right"), list(permutations(FILES, 2)))
def test_the_error_names_the_right_command(used, right):
    outcome = run(used, EXAMPLES / FILES[right])
    assert outcome.exit_code == 2
    assert f"'frameflow {right}'" in outcome.stderr
