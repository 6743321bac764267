"""Finding a backend by name, and what each one imports."""

import os
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

import orebridge as ob
from orebridge.rings import available_backends, get_backend, register_backend


def run(code, folder=None, **variables):
    """The output of a new interpreter."""
    path = os.pathsep.join(str(Path(p).resolve()) for p in [*filter(None, [folder]), *sys.path])
    environment = {k: v for k, v in os.environ.items() if k != "OREBRIDGE_BACKEND"}
    environment |= {"PYTHONPATH": path, **variables}
    done = subprocess.run(
        [sys.executable, "-c", code], env=environment, capture_output=True, text=True, timeout=120
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def test_order_of_the_defaults(backend, monkeypatch):
    monkeypatch.setenv("OREBRIDGE_BACKEND", "no-such")
    assert get_backend().name == backend
    first = available_backends()[0]
    assert get_backend(first).name == first
    with ob.use_backend(first):
        assert get_backend().name == first
    assert get_backend().name == backend


def test_environment_and_default(monkeypatch):
    names = [name for name in available_backends() if name in ("flint", "sympy")]
    monkeypatch.delenv("OREBRIDGE_BACKEND", raising=False)
    assert get_backend().name == names[0]
    monkeypatch.setenv("OREBRIDGE_BACKEND", names[-1])
    assert get_backend().name == names[-1]


def test_unknown_backend_lists_the_known_ones(backend):
    with pytest.raises(ob.InputError, match=f"unknown backend 'no-such'.*{backend}"):
        get_backend("no-such")


def test_a_name_is_not_taken_twice(backend):
    with pytest.raises(ob.InputError, match="exists already"):
        register_backend(type(get_backend())())


def test_one_field_for_a_descriptor(backend):
    for make in (lambda: ob.GF(7), lambda: ob.NumberField("a^2 - 2"), lambda: ob.Parameters("t")):
        K = get_backend().field(make())
        assert K is get_backend().field(make()) is pickle.loads(pickle.dumps(K))


def test_entry_point(tmp_path):
    base = type(get_backend())
    (tmp_path / "third_party.py").write_text(
        f"from {base.__module__} import {base.__name__} as Base\n"
        "class Third(Base):\n    name = 'third'\n"
    )
    info = tmp_path / "third_party-1.0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: third-party\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text("[orebridge.backends]\nthird = third_party:Third\n")
    code = (
        "import orebridge as ob; from orebridge.rings import available_backends, get_backend;"
        "print(available_backends()[-1], get_backend().name, (ob.operator('Sn - n')**2).order())"
    )
    assert run(code, tmp_path, OREBRIDGE_BACKEND="third") == ["third", "third", "2"]


LOADED = "import sys; print(*sorted({'flint', 'sympy', 'mpmath'} & set(sys.modules)), '.')"


def test_import_loads_no_library():
    assert run(f"import orebridge; {LOADED}") == ["."]


@pytest.mark.needs_flint
def test_algebraic_numbers_on_flint_need_no_sympy():
    text = "(n + a)*Sn - sqrt(5)*RootOf(z^3 - z - 1, z, 1)"
    assert run(f"import orebridge as ob; str(ob.operator({text!r})); {LOADED}") == ["flint", "."]


@pytest.mark.slow
@pytest.mark.needs_sympy
@pytest.mark.parametrize(("types", "library"), [("flint", "flint"), ("gmpy", "gmpy2")])
def test_sympy_on_other_ground_types(types, library):
    pytest.importorskip(library)
    code = (
        "import orebridge as ob; from orebridge.rings.conformance import *;"
        "fields = [ob.NumberField('a^2 - 2'), ob.Parameters('t'),"
        " ob.Parameters('t', base=ob.GF(7))];"
        "check_backend('sympy', [*PRIME_FIELDS, *fields], rounds=2); print('passed')"
    )
    assert run(code, SYMPY_GROUND_TYPES=types) == ["passed"]
