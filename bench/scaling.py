"""How time and memory grow with the size of a file, and how `check` spreads many files over the cores."""

import os
import re
from functools import partial

from bench.measuring import Setup, require, run_command
from bench.session import open_session
from bench.sources import ALL, ERRORS, MISSPELT, PROCEDURES, PYTHON, Language
from bench.table import Table, figure, judged

GROWTH_LIMIT = 12


def growth(setup: Setup) -> Table:
    small = setup.size(10_000, 100)
    table = Table(
        "Growth",
        f"Milliseconds at {small * 10:,} lines, then how many times the time and the peak memory have grown since "
        f"{small:,} lines. The target is {GROWTH_LIMIT}. `fmt` is given the file with its indentation doubled.",
        *("Language", "Shape"),
        *(column for job in ("check", "fmt", "First diagnostics") for column in (f"{job}, ms", "time", "memory")),
    )
    for language in ALL:
        for shape in language.shapes:
            sides = [partial(measure_jobs, setup, language, shape, lines) for lines in (small, small * 10)]
            before, after = setup.medians(sides)
            cells: list[str | float] = []
            for time_at in range(0, len(after), 2):
                ratios = (after[at] / before[at] for at in (time_at, time_at + 1))
                cells.append(after[time_at])
                cells += (figure(ratio) if language is PYTHON else judged(ratio, GROWTH_LIMIT) for ratio in ratios)
            table.add(language.name, shape, *cells)
    return table


def many_files(setup: Setup) -> Table:
    count, lines = setup.size(1_000, 20), setup.size(500, 50)

    def measure(language: Language, outputs: set[str]) -> tuple[float, float]:
        finished = run_command(setup, [*check_command(setup, language), language.id], statuses=[1])
        require(finished.output.count("lost") >= count, f"{language.name}: some file's error was not reported")
        outputs.add(finished.output)
        require(len(outputs) == 1, f"{language.name}: the output changed between runs")
        return finished.seconds * 1000, finished.processor_seconds / finished.seconds

    for language in ALL:
        text = language.procedures(lines).replace("* gain", "* lost", 1)
        for number in range(count):
            setup.write(f"{language.id}/{number % 10}/file{number}.{language.extension}", text)
    table = Table(
        "Many files",
        f"`check` on {count:,} files of {lines} lines, each with one error. Every round must print the same text.",
        *("Language", "Wall time, ms", f"Cores busy, of {len(os.sched_getaffinity(0))}"),
    )
    for language, figures in zip(ALL, setup.medians([partial(measure, each, set()) for each in ALL]), strict=True):
        table.add(language.name, *figures)
    return table


def measure_jobs(setup: Setup, language: Language, shape: str, lines: int) -> list[float]:
    """The milliseconds and peak MiB of check, of fmt and of the first diagnostics."""
    text = language.procedures(lines) if shape == PROCEDURES else language.shapes[shape].lines(lines)
    path = setup.write(f"large.{language.extension}", text)
    has_errors = shape in (ERRORS, MISSPELT)
    checked = run_command(setup, [*check_command(setup, language), path], statuses=[int(has_errors)])

    untidy = re.sub(r"(?m)^ +", r"\g<0>\g<0>", text)
    path.write_text(untidy)
    formatter = ["ruff", "format", "--no-cache"] if language is PYTHON else [setup.binary, "fmt"]
    formatted = run_command(setup, [*formatter, path])
    require(path.read_text() != untidy, f"{language.name}, {shape}: fmt changed nothing")

    with open_session(setup, language, text) as session:
        opened = [session.first_diagnostics_ms, session.memory_mib("VmHWM")]
    return [checked.seconds * 1000, checked.peak_mib, formatted.seconds * 1000, formatted.peak_mib, *opened]


def check_command(setup: Setup, language: Language) -> list[str]:
    if language is PYTHON:
        return ["ruff", "check", "--no-cache", "--output-format", "concise"]
    return [setup.binary, "check", "--format", "short"]
