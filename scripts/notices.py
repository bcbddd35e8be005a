#!/usr/bin/env python3
"""Prints THIRD-PARTY: the licences of what is built into the program, and of the npm packages that are named."""

import argparse
import functools
import json
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
LICENCE_FILE = re.compile(r"(un)?licen[cs]e|copying|copyright|notice|third.?party", re.IGNORECASE)


def host() -> str:
    return subprocess.check_output(["rustc", "--print", "host-tuple"], text=True).strip()


@functools.cache
def metadata(target: str) -> Any:
    command = ["cargo", "metadata", "--locked", "--format-version", "1", "--filter-platform", target]
    return json.loads(subprocess.check_output(command, cwd=ROOT))


def crates(target: str) -> Iterator[Any]:
    """Those that the program is built from, but for our own, and for those of tests and build scripts."""
    graph = metadata(target)["resolve"]
    edges = {node["id"]: node["deps"] for node in graph["nodes"]}
    reached, pending = set(), [graph["root"]]
    while pending:
        if (crate := pending.pop()) not in reached:
            reached.add(crate)
            pending += [edge["pkg"] for edge in edges[crate] if any(not use["kind"] for use in edge["dep_kinds"])]
    return (crate for crate in metadata(target)["packages"] if crate["id"] in reached and crate["source"])


def licence_texts(folder: Path, licence: str, authors: str) -> list[str]:
    # A crate of this kind holds a C library, with a licence of its own further down.
    paths = folder.rglob("*") if "-sys-" in folder.name else folder.iterdir()
    files = sorted(path for path in paths if LICENCE_FILE.match(path.name) and path.is_file())
    if files:
        return [path.read_text("utf-8", "replace") for path in files]
    # Some name their licence, and ship no copy of it.
    choices = re.split(r" OR |/", licence)
    if "Apache-2.0" in choices:
        return [(ROOT / "LICENSE-APACHE").read_text("utf-8")]
    if "MIT" in choices:
        return [re.sub(r"(?m)^Copyright .*", lambda _: f"Copyright (c) {authors}", (ROOT / "LICENSE-MIT").read_text())]
    if "BSL-1.0" in choices:
        return ["The Boost Software License 1.0, which asks for no notice with a compiled program."]
    sys.exit(f"{folder} has no licence file, and we have no text for `{licence}`")


def text(target: str, npm_folders: tuple[Path, ...] = ()) -> str:
    """Each text once, under the names of all that use it."""
    packages = [(Path(crate["manifest_path"]).parent, crate) for crate in crates(target)]
    packages += [(folder, json.loads((folder / "package.json").read_bytes())) for folder in npm_folders]
    users = {(ROOT / "LICENSE-APACHE").read_text("utf-8").strip(): ["Rust's standard library (MIT OR Apache-2.0)"]}
    for folder, package in packages:
        name, licence = package["name"], package.get("license") or "see its text"
        authors = ", ".join(package.get("authors") or [f"the authors of {name}"])
        for body in dict.fromkeys(licence_texts(folder, licence, authors)):
            users.setdefault(body.strip(), []).append(f"{name} {package['version']} ({licence})")
    rule = "=" * 79
    sections = ["\n".join([rule, *names, rule, "", body, "", ""]) for body, names in users.items()]
    return "ninepin is built from the following software of others, under these licences.\n\n" + "".join(sections)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("target", help="Rust's name for the platform")
    parser.add_argument("npm_folders", nargs="*", type=Path)
    arguments = parser.parse_args()
    sys.stdout.buffer.write(text(arguments.target, tuple(arguments.npm_folders)).encode())
