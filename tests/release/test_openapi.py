"""Today's openapi.yaml against the release's."""

import copy
import os
import unittest
from pathlib import Path
from typing import Any

import yaml
from openapi_changes import Comparison

RELEASED = yaml.safe_load(Path(os.environ["RELEASED_SOURCE"], "openapi.yaml").read_text())
GONE = object()


def changed(path: str, value: Any) -> dict[str, Any]:
    """The release's document with another value at a path, whose steps are separated by spaces."""
    document = parent = copy.deepcopy(RELEASED)
    *steps, last = (int(step[1:]) if step.startswith("#") else step for step in path.split())
    for step in steps:
        parent = parent[step]
    if value is GONE:
        del parent[last]
    else:
        parent[last] = value
    return document


class OpenApi(unittest.TestCase):
    def test_no_client_of_the_release_breaks(self) -> None:
        today = yaml.safe_load(Path("openapi.yaml").read_text())
        self.assertEqual(sorted(set(Comparison(RELEASED, today).breaks())), [])

    def test_each_kind_of_break_is_found(self) -> None:
        for path, value, report in [
            ("paths /v1/check", GONE, "POST /v1/check is gone"),
            ("paths /v1/check post operationId", "verify", "its operationId has changed"),
            ("paths /v1/jobs get parameters #0", GONE, "the parameter status is gone"),
            ("paths /v1/jobs get parameters #0 required", True, "status is now required"),
            ("paths /v1/jobs post responses 429", GONE, "the status 429 is gone"),
            ("paths /v1/jobs post responses 202 headers", {}, "the header Location is gone"),
            ("paths /v1/jobs/{id}/schedule get responses 200 content text/csv", GONE, "text/csv is gone"),
            ("components schemas Mode properties demands", GONE, "/modes/*/demands is gone"),
            ("components schemas Order required", ["id", "operations", "due"], "/due is now required"),
            ("components schemas Length", {"type": "integer"}, "/duration no longer takes string"),
            ("components schemas Options properties threads maximum", 8, "has a tighter maximum"),
            ("components schemas Algorithm enum", ["auto"], "takes fewer values"),
            ("components schemas Job properties priority type", "string", "/priority may now be string"),
            ("components schemas Job required", ["id"], "/status may now be absent"),
            ("components schemas JobStatus enum", ["queued", "paused"], "/status has other values"),
        ]:
            with self.subTest(path):
                self.assertIn(report, "\n".join(Comparison(RELEASED, changed(path, value)).breaks()))
