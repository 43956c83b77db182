"""The manual: its examples run as they stand, its quotations are true, and its links resolve.

In a `sh` block, every command that starts with `burstline` is run. A `text` block directly after
it quotes the output. A quotation may leave lines out, and may cut a line short with `...`.
"""

import doctest
import re
import subprocess
import sys
from pathlib import Path

import burstline
import pytest
from conftest import COMMAND, ROOT

MOST_WORDS = 17_000
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
QUOTATION = re.compile(r"\s*^```text\n(.*?)^```$", re.MULTILINE | re.DOTALL)
LINK = re.compile(r'(?:\]\(|<img src=")(?!https?:)([^)"#]*)#?([^)"]*)')
# The README's first command builds the program, which the tests have done already.
BUILD_AND_RUN = "cargo run --release --"


def name(page):
    return page.relative_to(ROOT).as_posix()


def commands(block):
    lines = block.replace("\\\n", " ").replace(BUILD_AND_RUN, "burstline").splitlines()
    return [line for line in lines if line.startswith("burstline ")]


def run(*program):
    done = subprocess.run(program, capture_output=True, encoding="utf-8", timeout=600, check=False)
    assert done.returncode == 0, f"{program[-1]}\n{done.stderr}"
    return done.stdout + done.stderr


def run_in_shell(line):
    definition = 'program="$0"; burstline() { "$program" "$@"; }; eval "$1"'
    return run("bash", "-e", "-o", "pipefail", "-c", definition, COMMAND, line)


def misquoted(quotation, output):
    """The quoted lines that were not printed. Spacing is ignored."""
    printed = [" ".join(line.split()) for line in output.splitlines()]

    def was_printed(line):
        if line.endswith("..."):
            return any(whole.startswith(line[:-3].rstrip()) for whole in printed)
        return line in printed

    quoted = [" ".join(line.split()) for line in quotation.splitlines()]
    return [line for line in quoted if line and not was_printed(line)]


def prose(page):
    return BLOCK.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """Each link within the repository, as its file and its anchor."""
    targets = LINK.findall(prose(page))
    return [((page.parent / path).resolve() if path else page, anchor) for path, anchor in targets]


def broken_links(page):
    return [
        (path, anchor)
        for path, anchor in links(page)
        if not path.exists() or (anchor and anchor not in anchors(path))
    ]


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_the_examples_of_a_page_run_and_print_what_it_quotes(page, desk):
    (desk / "samples").symlink_to(ROOT / "samples")
    text, python, commands_run = page.read_text(encoding="utf-8"), [], 0
    for block in BLOCK.finditer(text):
        language, code = block.groups()
        if language == "python":
            python.append(code)
        if language == "sh":
            outputs = [run_in_shell(line) for line in commands(code)]
            commands_run += len(outputs)
            if quotation := QUOTATION.match(text, block.end()):
                output = "".join(outputs)
                assert not misquoted(quotation[1], output), f"{code}\nprinted\n{output}"
    if python:
        # With -c, a cluster's new processes do not run the examples again.
        run(sys.executable, "-c", "\n".join(python))
    if page.name == "README.md" or page.parent.name == "guides":
        assert commands_run


def test_links_resolve():
    pages = [*PAGES, ROOT / "samples/README.md"]
    assert not {name(page): broken for page in pages if (broken := broken_links(page))}


def test_every_page_and_picture_is_linked_to():
    linked = {path for page in PAGES for path, _ in links(page) if path != page}
    assert not {*PAGES[1:], *(ROOT / "docs/pictures").iterdir()} - linked


def test_the_manual_stays_short():
    words = {name(page): len(page.read_text(encoding="utf-8").split()) for page in PAGES}
    assert sum(words.values()) <= MOST_WORDS, words


def test_a_wrong_quotation_and_a_broken_link_are_noticed():
    quotation = "Mean 22 Mbit/s\nMean 2\nMean ...\nPeak ..."
    assert misquoted(quotation, "Mean   22 Mbit/s\n") == ["Mean 2", "Peak ..."]
    page = Path("page.md").resolve()
    page.write_text("# 1. A step\n[a](#1-a-step) [b](page.md#gone) [c](gone.md) [d](https://x)\n")
    assert broken_links(page) == [(page, "gone"), (page.with_name("gone.md"), "")]


def test_the_example_of_a_model_runs():
    runner = doctest.DocTestRunner()
    text, names = burstline.Model.__doc__, {"Model": burstline.Model}
    assert runner.run(doctest.DocTestParser().get_doctest(text, names, "Model", None, 0)) == (0, 2)
