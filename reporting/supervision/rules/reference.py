"""What is known of securities and institutions on a day, and positions built from it."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import Any, NamedTuple, Self

from custody.core.kinds import kinds_of
from custody.core.money import total
from custody.core.securities import AssetClass, market_of
from custody.core.text import fold, party_key
from reporting.supervision.rules.portfolio import Position

#: The law makes a fund's name or category say these, so one that is classified and says none of them is none.
_NAMED = {
    "overseas": re.compile("qdii|互认"),
    "structured": re.compile("分级"),
    "restricted_fund": re.compile("封闭|定期开放|定开"),
}
#: The marks that exchanges add to a short name, as in 阿里巴巴－Ｗ, XD招商银行 and 万科Ａ.
_MARKS = re.compile(r"^(?:XD|XR|DR|\*?ST)|(?:[-－][A-ZＡ-Ｚ]{1,3})+$|(?<=[\u4e00-\u9fff]) *[ABHＡＢＨ]股?$")
_EXCHANGES = re.compile("交易所|[上深北]交所|中国结算|中证登|证券登记结算")
_SHARES = frozenset(["stock", "depositary_receipt"])
_OF_COMPANY = ("issue_size", "tradable_shares")


class Profile(NamedTuple):
    """What a position has of its security and of its issuer."""

    kinds: frozenset[str]
    party: str
    facts: Mapping[str, Any]


class Security(NamedTuple):
    name: str
    asset_class: AssetClass
    #: Its category, and whatever else may say what kind it is, the surest first.
    descriptions: tuple[str, ...]
    issuer: str
    facts: Mapping[str, Any]
    #: Worked out once for all the funds that hold it.
    profile: Profile | None = None

    def with_facts(self, facts: Mapping[str, Any]) -> Self:
        return self._replace(facts={**self.facts, **facts}, profile=None)


def company_named(short_name: str) -> str:
    """For a stock that is known only from a valuation table."""
    return _MARKS.sub("", short_name.strip()) or short_name


@dataclass
class Reference:
    securities: Mapping[str, Security]
    #: By `party_key`.
    parties: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)

    @cached_property
    def _companies(self) -> dict[str, dict[str, Decimal]]:
        """A company's shares over all of its listings. Listings that give one figure give the whole company's."""
        listings = defaultdict(list)
        for security in self.securities.values():
            if security.issuer and _kinds(security) <= _SHARES:
                listings[party_key(security.issuer)].append(security.facts)
        return {
            company: {name: total({f[name] for f in facts}) for name in _OF_COMPANY if all(name in f for f in facts)}
            for company, facts in listings.items()
        }

    def position(self, code: str, value: Decimal, quantity: Decimal, **more: object) -> Position:
        security = self.securities[code]
        kinds, party, facts = (not more and security.profile) or self._profile(code, more)
        return Position(code, security.name, kinds, value, quantity, party, facts)

    def profiled(self) -> dict[str, Security]:
        """Shares are left as they are: their company's figures depend on which of its listings are known."""
        return {
            code: each if _kinds(each) <= _SHARES else each._replace(profile=self._profile(code, {}))
            for code, each in self.securities.items()
        }

    def _profile(self, code: str, more: Mapping[str, object]) -> Profile:
        security = self.securities[code]
        kinds, party, facts = _kinds(security), security.issuer, dict(security.facts)
        if security.asset_class == AssetClass.ABS:
            party = facts.get("originator") or party
            if "issuer_rating" in facts:  # it has no issuer of its own to be rated
                facts.setdefault("rating", facts["issuer_rating"])
        elif security.asset_class == AssetClass.FUND:
            for name, says in _said(*security.descriptions, security.name):
                if says or len(kinds) == 1:
                    facts.setdefault(name, says)
        elif party and kinds <= _SHARES:
            facts = {n: v for n, v in facts.items() if n not in _OF_COMPANY} | self._companies[party_key(party)]
        return Profile(kinds, party, self._with_party(party, {**facts, "market": market_of(code) or None, **more}))

    def placement(
        self, code: str, kind: str, counterparty: str, value: Decimal, principal: Decimal, **facts: date | bool | None
    ) -> Position:
        """A repo that names its counterparty is interbank. On an exchange the other side is the clearing house."""
        market = "" if kind == "deposit" or _EXCHANGES.search(counterparty) else "IB"
        known = self._with_party(counterparty, {**facts, "market": market})
        return Position(code, counterparty, frozenset([kind]), value, principal, counterparty, known)

    def _with_party(self, party: str, own: dict[str, Any]) -> dict[str, Any]:
        """An institution's rating is dated, and so goes before the one that a securities file gave."""
        theirs = self.parties.get(party_key(party), {}) if party else {}
        dated = {"rating_date": own["rating_date"]} if "rating" in own and "rating_date" in own else {}
        return {name: value for name, value in {**own, **theirs, **dated}.items() if value is not None}


@lru_cache(maxsize=8192)
def _said(*texts: str) -> list[tuple[str, bool]]:
    words = fold(" ".join(texts))
    return [(name, bool(pattern.search(words))) for name, pattern in _NAMED.items()]


def _kinds(security: Security) -> frozenset[str]:
    return kinds_of(security.asset_class, *security.descriptions)
