"""Today's binary against the release's: flags, exit codes and answers."""

import json
import os
import re
import subprocess
import tempfile
import unittest
from collections.abc import Iterator
from pathlib import Path
from typing import Any

BINARIES = (os.environ["TAKT_RELEASED"], os.environ["TAKT"])
SOURCE = Path(os.environ["RELEASED_SOURCE"])
EXAMPLES = sorted(path for path in (SOURCE / "examples").rglob("*.*") if path.suffix != ".rs")
# What every right answer to a request shares, where the search ends with a proof.
PROVED = ("outcome", "stop_reason", "objective", "lower_bound", "gap", "name", "time", "meta")


def run(binary: str, *arguments: str | Path, stdin: str = "") -> subprocess.CompletedProcess[str]:
    environment = {name: value for name, value in os.environ.items() if not name.startswith("TAKT_")}
    command = [binary, *arguments]
    return subprocess.run(
        command, input=stdin, capture_output=True, text=True, cwd=SOURCE, env=environment, check=False
    )


def promises(help_text: str) -> set[str]:
    """Each flag, and with it its short form, its variable, its literal default and each of its choices."""
    found = set()
    for entry in re.split(r"\n(?= {2,6}-)", help_text)[1:]:
        short, flag, value = re.match(r" *(?:(-\w), )?(--[\w-]+)( <)?", entry).groups()
        text = " ".join(entry.split())
        facts = ["takes a value" if value else "stands alone", *filter(None, [short])]
        facts += re.findall(r"\[(env: \w+|default: \S+(?=\]))", text)
        facts += re.findall(r"^ +- (\w+):", entry, re.MULTILINE)
        for choices in re.findall(r"\[possible values: (.*?)\]", text):
            facts += choices.split(", ")
        found |= {f"{flag}: {fact}" for fact in facts}
    return found


def losses(old: Any, new: Any, place: str = "") -> Iterator[str]:
    """Where the new document differs from the old, but for fields that it adds."""
    if isinstance(old, dict) and isinstance(new, dict):
        for name, value in old.items():
            yield from losses(value, new.get(name), f"{place}/{name}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from losses(*pair, f"{place}/{index}")
    elif old != new:
        yield f"{place}: {old!r} is now {new!r}"


class CommandLine(unittest.TestCase):
    def test_every_flag_is_kept(self) -> None:
        for command in ("serve", "solve", "check", "convert"):
            old, new = (promises(run(binary, command, "--help").stdout) for binary in BINARIES)
            self.assertTrue(old)
            self.assertEqual(old - new, set(), command)

    def test_a_changed_flag_is_found(self) -> None:
        text = run(BINARIES[0], "serve", "--help").stdout + run(BINARIES[0], "solve", "--help").stdout
        for before, after, lost in [
            ("--seed <", "--random <", "--seed: takes a value"),
            ("-o, --output", "    --output", "--output: -o"),
            ("TAKT_WORKERS", "TAKT_THREADS", "--workers: env: TAKT_WORKERS"),
            ("7d]", "1d]", "--retention: default: 7d"),
            ("- svg:", "- png:", "--format: svg"),
            ("dmy, mdy", "dmy", "--date-order: mdy"),
        ]:
            self.assertIn(lost, promises(text) - promises(text.replace(before, after)))

    def test_exit_codes_are_kept(self) -> None:
        gearbox = "examples/gearbox.json"
        schedule = run(BINARIES[0], "solve", gearbox, "--format", "json").stdout
        for code, arguments, stdin in [
            (0, ["--version"], ""),
            (0, ["solve", gearbox], ""),
            (0, ["check", gearbox, "-"], schedule),
            (1, ["solve", "examples/conflict.json"], ""),
            (1, ["check", gearbox, "-"], '{"operations": []}'),
            (1, ["serve", "--listen", "127.0.0.1:0", "--database-url", "sqlite://no/such/folder.db"], ""),
            (2, ["solve", "-"], "{"),
            (2, ["solve", "-"], '{"problem": {"orders": [{"id": "a"}]}}'),
            (2, ["solve", gearbox, "--no-such-flag"], ""),
            (2, ["convert", "no-such-file"], ""),
            (2, ["serve", "--api-keys-file", "no-such-file"], ""),
        ]:
            codes = [run(binary, *arguments, stdin=stdin).returncode for binary in BINARIES]
            self.assertEqual(codes, [code, code], arguments)

    def test_every_example_is_read_as_before(self) -> None:
        self.assertGreater(len(EXAMPLES), 10)
        for example in EXAMPLES:
            old, new = (json.loads(run(binary, "convert", example).stdout) for binary in BINARIES)
            self.assertEqual(list(losses(old, new)), [], example)

    def test_every_example_is_answered_as_before(self) -> None:
        for example in EXAMPLES:
            with self.subTest(example.name), tempfile.NamedTemporaryFile("w") as request:
                request.write(run(BINARIES[0], "convert", example).stdout)
                request.flush()
                flags = ("--format", "json", "--threads", "1", "--time-limit", "2")
                answers = [run(binary, "solve", request.name, *flags).stdout for binary in BINARIES]
                old, new = map(json.loads, answers)
                self.assertEqual(old.keys() - new.keys(), set())
                if old["stop_reason"] == new["stop_reason"] == "proved":
                    self.assertEqual(list(losses({field: old.get(field) for field in PROVED}, new)), [])
                if "operations" in old:
                    self.assertLessEqual(new["lower_bound"], old["objective"])
                    self.assertLessEqual(old["lower_bound"], new["objective"])
                    self.assertEqual(run(BINARIES[1], "check", request.name, "-", stdin=answers[0]).returncode, 0)
                    self.assertEqual(run(BINARIES[0], "check", request.name, "-", stdin=rows(new)).returncode, 0)

    def test_a_changed_answer_is_found(self) -> None:
        old = {"rows": [{"start": 1}], "gap": 0}
        self.assertEqual(list(losses(old, {"rows": [{"start": 1, "new": 2}], "gap": 0, "more": 1})), [])
        self.assertEqual(
            list(losses(old, {"rows": [{"start": 2}]})), ["/rows/0/start: 1 is now 2", "/gap: 0 is now None"]
        )


def rows(schedule: dict[str, Any]) -> str:
    """Without the fields that later releases add, which the release's `check` would refuse."""
    fields = ("order", "operation", "mode", "start", "end")
    return json.dumps({"operations": [{field: row.get(field) for field in fields} for row in schedule["operations"]]})
