import pytest

from ledscope.errors import ModelError
from ledscope.model import load_scenario


@pytest.mark.parametrize("table", ["", "[timing]", "[capture]", '[[step]]\ndo = "wait"\nns = 5'])
@pytest.mark.parametrize("key", ["self", "cls", "args", "__pydantic_self__"])
def test_a_key_named_like_a_python_argument_is_unknown(tmp_path, table, key):
    (tmp_path / "s.toml").write_text(f'version = 1\nchip = "ru5024"\n{table}\n{key} = 2')
    with pytest.raises(ModelError, match=f"{key}: unknown key"):
        load_scenario(tmp_path / "s.toml")
