"""The language server under a typist: keystrokes, requests and bursts."""

import statistics
import time
from functools import partial

from bench.measuring import Setup, require
from bench.session import Session, open_session
from bench.sources import ALL, EDITED_NAME, OURS, Language
from bench.table import Table, judged


class Typist:
    """Misspells a name in the middle of the file with one keystroke, and mends it with the next."""

    def __init__(self, session: Session, text: str) -> None:
        self.session = session
        at = text.index(f"* {EDITED_NAME}", len(text) // 2) + 2
        self.line, self.column = text.count("\n", 0, at), at - text.rfind("\n", 0, at) - 1
        self.is_misspelt = False

    def press(self) -> None:
        self.session.replace(self.line, self.column, int(self.is_misspelt), "" if self.is_misspelt else "z")
        self.is_misspelt = not self.is_misspelt

    def await_diagnostics(self) -> None:
        reported = any(f"z{EDITED_NAME}" in found["message"] for found in self.session.diagnostics())
        require(reported == self.is_misspelt, "the diagnostics did not follow a keystroke")

    def keystroke_ms(self) -> float:
        began = time.perf_counter()
        self.press()
        self.await_diagnostics()
        return self.session.milliseconds_since(began)


def beside_ruff(setup: Setup) -> Table:
    def measure(language: Language, lines: int) -> tuple[float, float, float, float]:
        with open_session(setup, language, language.unlike_procedures(lines)) as unlike:
            require(not unlike.first_diagnostics, f"{language.name} is not clean: {unlike.first_diagnostics[:1]}")
        text = language.procedures(lines)
        with open_session(setup, language, text) as session:
            require(not session.first_diagnostics, f"{language.name} is not clean: {session.first_diagnostics[:1]}")
            typist = Typist(session, text)
            keystroke = statistics.median(typist.keystroke_ms() for _ in range(setup.size(50, 4)))
            return keystroke, session.first_diagnostics_ms, unlike.first_diagnostics_ms, session.memory_mib("VmHWM")

    table = Table(
        "Editing",
        "Through each real server, on the same procedures. A keystroke misspells or mends a name in mid-file.",
        *("Figure", "Lines", "ruff", "Multi-Tech", "÷ ruff", "Elmo", "÷ ruff", "Target"),
    )
    names = (
        "Keystroke to diagnostics, ms",
        "Spawn to first diagnostics, ms",
        "The same, with other names in each procedure",
        "Peak memory, MiB",
    )
    for lines, keystroke_target in ((setup.size(1_000, 100), 1.0), (setup.size(10_000, 300), 0.25)):
        targets = (keystroke_target, 1.0, 1.0, 0.75)
        figures = setup.medians([partial(measure, language, lines) for language in ALL])
        for name, target, multitech, elmo, ruff in zip(names, targets, *figures, strict=True):
            ratios = judged(multitech / ruff, target), judged(elmo / ruff, target)
            table.add(name, lines, ruff, multitech, ratios[0], elmo, ratios[1], target)
    return table


def features(setup: Setup) -> Table:
    lines = setup.size(10_000, 300)
    methods = ("completion", "hover", "semanticTokens/full")

    def request_ms(typist: Typist, method: str) -> float:
        # Two keystrokes give the same text as a new version, so that no answer comes from a cache.
        typist.keystroke_ms()
        typist.keystroke_ms()
        position = {"line": typist.line, "character": typist.column + 1}
        params = {"textDocument": {"uri": typist.session.uri}, "position": position}
        began = time.perf_counter()
        require(bool(typist.session.request(f"textDocument/{method}", params)), f"{method} gave nothing")
        return typist.session.milliseconds_since(began)

    def measure(language: Language) -> list[float]:
        text = language.procedures(lines)
        with open_session(setup, language, text) as session:
            typist = Typist(session, text)
            repeats = range(setup.size(20, 1))
            return [statistics.median(request_ms(typist, method) for _ in repeats) for method in methods]

    table = Table(
        "Requests",
        f"Milliseconds at {lines:,} lines, each just after an edit. ruff has no such features.",
        *("Language", "Completion", "Hover", "Semantic tokens"),
    )
    for language, figures in zip(OURS, setup.medians([partial(measure, each) for each in OURS]), strict=True):
        table.add(language.name, *figures)
    return table


def burst(setup: Setup) -> Table:
    lines, keystrokes = setup.size(10_000, 300), setup.size(101, 11)

    def measure(language: Language) -> tuple[float, float]:
        text = language.procedures(lines)
        with open_session(setup, language, text) as session:
            typist = Typist(session, text)
            session.publication_count = 0
            began = time.perf_counter()
            for _ in range(keystrokes):
                typist.press()
            typist.await_diagnostics()
            return session.milliseconds_since(began), session.publication_count

    table = Table(
        "A burst of keystrokes",
        f"{keystrokes} keystrokes sent at once, at {lines:,} lines. A server with a backlog answers every one.",
        *("Language", "First key to last diagnostics, ms", "Versions answered"),
    )
    for language, (took, count) in zip(ALL, setup.medians([partial(measure, each) for each in ALL]), strict=True):
        table.add(language.name, took, round(count))
    return table
