"""Who and what the demonstration holds. Every name is invented, and says so: 样例 means sample."""

from dataclasses import dataclass
from typing import NamedTuple

from custody.access.roles import Role

NORTH, SOUTH = "样例北辰银行股份有限公司", "样例南岭银行股份有限公司"
PINE, RIVER = "样例青松基金管理有限公司", "样例长川基金管理有限公司"
OTHER_MANAGER = "样例远山基金管理有限公司"
#: On every fund's lists of counterparties and deposit banks.
BANKS = tuple(f"样例{name}银行股份有限公司" for name in ("东湖", "西岭", "江州", "海岳"))


@dataclass(frozen=True)
class SampleFund:
    code: str
    name: str
    terms: str
    custodian: str
    manager: str
    #: Raised at launch, in yuan.
    size: int
    #: By trading days before the last: what is wrong in the manager's table, and what has come of it.
    planted: dict[int, tuple[str, str]]


FUNDS = (
    SampleFund(
        "980001", "样例青松稳利定期开放债券型证券投资基金", "huaan-niannianying", NORTH, PINE, 860_000_000,
        {0: ("price", "open"), 5: ("interest", "corrected"), 7: ("fee", "explained")},
    ),
    SampleFund(
        "980002", "样例长川优选配置混合型基金中基金（FOF）", "dongfanghong-xinhe", NORTH, RIVER, 420_000_000,
        {0: ("", "awaited"), 4: ("fee", "open"), 6: ("price", "dissent")},
    ),
    SampleFund(
        "980003", "样例青松均衡养老混合型基金中基金（FOF）", "gongyin-jiazhi", SOUTH, PINE, 310_000_000,
        {0: ("quantity", "open"), 3: ("cash", "corrected")},
    ),
    SampleFund(
        "980004", "样例长川恒盈定期开放债券型证券投资基金", "fangzheng-huli", SOUTH, RIVER, 650_000_000,
        {0: ("", "requested"), 1: ("", "open")},
    ),
)  # fmt: skip


class Person(NamedTuple):
    username: str
    name: str
    organisation: str
    role: Role


_CUSTODIAN_STAFF = (
    ("maker", "样例会计甲", Role.FUND_ACCOUNTANT),
    ("checker", "样例会计乙", Role.FUND_ACCOUNTANT),
    ("officer", "样例账户员甲", Role.ACCOUNT_OFFICER),
    ("officer2", "样例账户员乙", Role.ACCOUNT_OFFICER),
    ("archivist", "样例档案员甲", Role.ARCHIVIST),
    ("archivist2", "样例档案员乙", Role.ARCHIVIST),
    ("supervisor", "样例监督员甲", Role.SUPERVISION),
    ("supervisor2", "样例监督员乙", Role.SUPERVISION),
    ("settlement", "样例清算员甲", Role.SETTLEMENT),
    ("settlement2", "样例清算员乙", Role.SETTLEMENT),
    ("reporter", "样例信披员甲", Role.REPORTING),
    ("reporter2", "样例信披员乙", Role.REPORTING),
    ("auditor", "样例审计员", Role.AUDITOR),
    ("admin", "样例管理员甲", Role.STAFF_ADMIN),
    ("admin2", "样例管理员乙", Role.STAFF_ADMIN),
)
_MANAGER_STAFF = (
    ("accountant", "样例基金会计甲", Role.FUND_ACCOUNTANT),
    ("accountant2", "样例基金会计乙", Role.FUND_ACCOUNTANT),
    ("sender", "样例指令员甲", Role.INSTRUCTION_SENDER),
    ("sender2", "样例指令员乙", Role.INSTRUCTION_SENDER),
    ("signer", "样例签发人甲", Role.SIGNER),
    ("signer2", "样例签发人乙", Role.SIGNER),
    ("compliance", "样例合规员甲", Role.COMPLIANCE),
    ("compliance2", "样例合规员乙", Role.COMPLIANCE),
    ("registrar", "样例登记员甲", Role.REGISTRAR),
    ("registrar2", "样例登记员乙", Role.REGISTRAR),
    ("admin", "样例管理员甲", Role.STAFF_ADMIN),
    ("admin2", "样例管理员乙", Role.STAFF_ADMIN),
)
PREFIXES = {NORTH: "north", SOUTH: "south", PINE: "pine", RIVER: "river"}
STAFF = [
    Person(f"{prefix}.{username}", name, organisation, role)
    for organisation, prefix in PREFIXES.items()
    for username, name, role in (_CUSTODIAN_STAFF if organisation in (NORTH, SOUTH) else _MANAGER_STAFF)
]
PLATFORM_ADMINISTRATOR = "platform"
