"""The examples of the manual, run as they stand."""

import doctest
import re
import subprocess
import sys

import burstline
import pytest


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/scaling.md"])
def test_the_examples_of_a_page_run(page, root, desk):
    (desk / "samples").symlink_to(root / "samples")
    blocks = re.findall(
        r"^```(python|sh)\n(.*?)^```", (root / page).read_text(), re.MULTILINE | re.DOTALL
    )
    shell = [code for language, code in blocks if language == "sh"]
    python = "\n".join(code for language, code in blocks if language == "python")
    assert python
    # With -c, a cluster's new processes do not run the examples again.
    subprocess.run([sys.executable, "-c", python], check=True, timeout=600)
    command = f'burstline() {{ "{sys.executable}" -m burstline "$@"; }}\n'
    subprocess.run(["bash", "-ec", command + "".join(shell)], check=True, timeout=600)


def test_the_example_of_a_model_runs():
    runner = doctest.DocTestRunner()
    text, names = burstline.Model.__doc__, {"Model": burstline.Model}
    assert runner.run(doctest.DocTestParser().get_doctest(text, names, "Model", None, 0)) == (0, 2)
