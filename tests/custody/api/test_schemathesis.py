"""Schemathesis against the test's own server. `EXAMPLES=10` tries every route, as both sides, that many times."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from django.urls import resolve

from custody.access import tokens
from custody.api.openapi import operation_id
from tests.accounts.payments.desk import Desk
from tests.custody.api.test_schema import API, everything, operations, served
from tests.furnished import furnish
from tests.reporting.supervision.desk import Desk as Watch
from tests.test_every_url import address
from tests.world import day

pytestmark = pytest.mark.slow

EXAMPLES = int(os.environ.get("EXAMPLES", 0))
MAIN = re.compile(
    r"api_(me|files?|reviews?|review_comments|navs|approvals|notices|webhook_deliveries)"
    r"|api\.(instructions|cases|duties|documents)(\.record|\.cancel|\.reply)?"
    r"|api\.funds\.(send_instruction|file_document)"
)
#: Business rules refuse much that the schema allows, and a form takes a number for a text and the reverse.
UNSUITED = "positive_data_acceptance,negative_data_rejection"


def _a_managers_things(house):
    review = house.send_table("2024-03-08", "price")
    return {
        "code": house.code,
        "day": day("2024-03-08"),
        "trades_file": review.table.file_id,
        "instruction": Desk(house).quickly_send("100").pk,
        "case": Watch(house).raise_case(),
        "duty": house.mandate.duties.first().pk,
        "document": house.mandate.documents.get(category="valuation_table").pk,
    }


def _configuration(names, things):
    """Each address names a record that exists, or nothing would get past 404."""
    described, lines = operations(served()), []
    for name, chosen in names.items():
        given = {"id" if n == "pk" else n: str(v) for n, v in resolve(address(name, things)).kwargs.items()}
        values = ", ".join(f'"path.{n}" = {json.dumps(value)}' for n, value in given.items())
        for each in chosen:
            assert each in described
            lines += ["[[operations]]", f'include-operation-id = "{each}"', f"parameters = {{ {values} }}"]
    return "\n".join(lines)


@pytest.mark.parametrize("side", ["manager", "custodian"] if EXAMPLES else ["manager"])
def test_no_request_gets_an_answer_that_the_schema_does_not_allow(live_server, running, tmp_path, side):
    things = furnish(running) if EXAMPLES else _a_managers_things(running)
    names = {
        name: [operation_id(m, name) for m in ("get", "post") if any(w.startswith(side) for w in getattr(rule, m))]
        for name, rule in API.items()
        if EXAMPLES or MAIN.fullmatch(name)
    }
    (tmp_path / "schemathesis.toml").write_text(_configuration(names, things))
    chosen = [each for ids in names.values() for each in ids]
    command = [
        *(Path(sys.executable).with_name("schemathesis"), "run", f"{live_server.url}/api/v1/schema/"),
        *("--header", f"Authorization: Bearer {tokens.issue(everything(running, side))}"),
        *("--include-operation-id-regex", f"^({'|'.join(chosen)})$"),
        *("--checks", "all", "--exclude-checks", UNSUITED, "--mode", "all", "--phases", "fuzzing"),
        *("--max-examples", str(EXAMPLES or 5), "--seed", "1", "--generation-database", "none", "--no-shrink"),
        *("--max-redirects", "0", "--request-timeout", "120", "--suppress-health-check", "all", "--no-color"),
    ]
    with (report := tmp_path / "report.txt").open("w") as file:
        ran = subprocess.run(command, cwd=tmp_path, stdout=file, stderr=file, env=os.environ | {"no_proxy": "*"})
    assert ran.returncode == 0, report.read_text()
    assert f"Tested: {len(chosen)}" in report.read_text()
