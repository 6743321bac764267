import subprocess
import sys


def test_outside_sage_the_import_fails_with_one_sentence():
    code = "import sys; sys.modules['sage'] = None; import orebridge.sage"
    error = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stderr
    assert error.splitlines()[-1] == (
        "ImportError: orebridge.sage works only inside Sage: "
        "use `import orebridge` in plain Python."
    )
    assert error.count("Traceback") == 1
