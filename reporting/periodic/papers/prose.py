"""The passages that staff may rewrite. They state no finding and no figure, so no edit can hide or change one."""

from collections.abc import Mapping
from typing import NamedTuple

from custody.core.messages import Message, msg
from reporting.periodic.rules.paper import Block

CLEAN, QUALIFIED = "clean", "qualified"
OPINIONS = {CLEAN: msg("Clean opinion"), QUALIFIED: msg("Qualified opinion")}


class Opinion(NamedTuple):
    kind: str
    reason: str = ""


class Passage(NamedTuple):
    label: Message
    standard: str


PASSAGES = {
    "custodian": {
        "conduct": Passage(
            msg("The custodian's own conduct"),
            "本托管人受托保管本基金财产，为本基金单独开户、独立建账，并依照《证券投资基金法》、基金合同和托管协议"
            "承担资金清算、净值复核、投资监督和信息披露复核等职责。",
        ),
        "manager": Passage(
            msg("The manager's conduct"),
            "本托管人以自有账册为依据，核对管理人计算的基金资产净值、份额净值和各项费用，对照法律法规与基金合同"
            "检查基金的投资运作，并关注利润分配是否符合约定。",
        ),
        "figures": Passage(
            msg("The report's figures"),
            "本托管人的复核以自有账册重新计算的结果为准，范围为财务指标、净值表现、利润分配情况、财务会计报告和"
            "投资组合报告中可由账册得出的数据，不含业绩比较基准和管理人的分析、展望。",
        ),
    },
    "supervision": {
        "scope": Passage(
            msg("Scope of the supervision"),
            "本托管人依照《证券投资基金法》、基金合同和托管协议，在各估值日日终检查本基金的投资范围、投资比例和"
            "禁止行为，复核基金净值，并跟踪所发现问题的纠正情况。",
        ),
        "remarks": Passage(msg("Further remarks"), ""),
    },
    "monthly": {
        "basis": Passage(
            msg("Basis of the statements"),
            "本报表由托管人根据独立设置的基金账册编制，未经审计。除特别注明外，金额单位为人民币元。",
        ),
    },
}


def passage(kind: str, prose: Mapping[str, str], name: str) -> list[Block]:
    return [Block(text) for text in prose.get(name, PASSAGES[kind][name].standard).splitlines() if text.strip()]
