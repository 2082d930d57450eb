"""What is left to a manager that has been replaced, over every address that there is."""

from datetime import date
from fnmatch import fnmatchcase

import pytest
from django.urls import reverse

from custody.access.models import Organisation
from custody.access.roles import ABILITIES, Side
from funds.registry import services as registry
from funds.registry import tenure
from tests.furnished import furnish
from tests.test_every_url import address, attempt
from tests.url_rules import RULES
from tests.world import OPERATOR, signed_in


def test_all_that_is_kept_exists():
    kept = (*tenure.KEPT_PAGES, *tenure.KEPT_STEPS)
    assert [pattern for pattern in kept if not any(fnmatchcase(name, pattern) for name in RULES)] == []


@pytest.mark.slow
def test_a_former_manager_reaches_only_what_is_kept_and_nothing_of_its_successor(running):
    former = running.staff(*ABILITIES[Side.MANAGER], at=running.manager)
    successor = Organisation.objects.create(side=Side.MANAGER, name="继任基金")
    registry.hand_over(OPERATOR, running.manager.mandates.get(), successor, date(2024, 3, 2))
    running.manager = successor
    things, client = furnish(running), signed_in(former)
    reached, secrets = set(), ("继任基金", "608801", "table.xlsx", "合同.png", "某银行")
    for name, rule in RULES.items():
        for method in ("get", "post") if rule.arguments else ("get",):
            if (response := attempt(client, method, address(name, things))) is None:
                continue
            reached |= {name.removeprefix("api.")} if rule.arguments else set()
            page = b"".join(response).decode(errors="replace")
            assert (name, [secret for secret in secrets if secret in page]) == (name, [])
    pages = set(tenure.KEPT_PAGES) - {"review", "confirmation", "limit", "allocation"}  # the successor's days
    steps = {"funds.file_document", "funds.send_register", "funds.submit_report", "funds.send_papers"}
    assert reached == pages | steps | {"funds.record", "api_navs", "api_limits", "api_standing"}
    assert client.get(reverse("review", args=[running.code, "2024-03-01"])).status_code == 200
    assert "last day is 2024-03-01" in client.get(reverse("fund", args=[running.code])).content.decode()
