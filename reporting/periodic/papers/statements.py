"""The custodian's monthly statements."""

from collections.abc import Iterator

from reporting.periodic.models import Report
from reporting.periodic.papers import heading
from reporting.periodic.papers.prose import passage
from reporting.periodic.recomputing import History, Recomputed
from reporting.periodic.rules import lines, portfolio, statements
from reporting.periodic.rules.layout import HOLDINGS, Place
from reporting.periodic.rules.lines import Line
from reporting.periodic.rules.paper import Block, Paper, Part, tabulated

_MONTH, _YEAR = Line("now", "本月", "This month"), Line("year", "本年累计", "The year to date")
_GROWTH = Line("growth", "本期份额净值增长率（%）", "Growth of the unit NAV (%)")
_RETURN = Line("growth", "本期份额净值收益率（%）", "Return of the unit NAV (%)")
_MOST_PRINTED = 20


def by_class(recomputed: Recomputed) -> Block:
    """The indicators, units and growth of each class that had units at some time."""
    tables, figures = recomputed.layout.every_table(), dict(recomputed.figures)
    names = {name for close in recomputed.record.closes for name in close.classes}
    columns = [column._replace(zh=f"{column.zh}类") for column in tables["units"].columns if column.key in names]
    units = [line._replace(key=f"units {line.key}", style="") for line in lines.UNITS]
    for name in names:
        figures[Place("indicators", _GROWTH.key, name)] = figures.get(Place("growth", lines.THIS_PERIOD.key, name))
        for line in lines.UNITS:
            figures[Place("indicators", f"units {line.key}", name)] = figures.get(Place("units", line.key, name))
    indicators, growth = tables["indicators"], _RETURN if recomputed.layout.carry_forward else _GROWTH
    return tabulated(indicators._replace(lines=[*indicators.lines, growth, *units], columns=columns), figures)


def _holdings(recomputed: Recomputed) -> list[list[object]]:
    record, figures = recomputed.record, recomputed.figures
    columns = recomputed.layout.every_table()[HOLDINGS].columns
    return [
        [each.code, record.securities[each.code].name, *(figures[Place(HOLDINGS, each.code, c.key)] for c in columns)]
        for each in portfolio.holdings(record.closing)
    ]


def _basis(report: Report, recomputed: Recomputed, *, is_whole: bool) -> Iterator[Block]:
    yield from passage(report.kind, report.prose, "basis")
    yield Block(f"期末数据为本月最后一个估值日（{recomputed.day.date}）的数据，本期发生额为本月各估值日所记账务之和。")
    if not is_whole:
        yield Block(f"本托管人的账册自 {recomputed.record.closes[0].date} 起建立，涉及此前期间的数据以“—”表示。")


def write(report: Report, recomputed: Recomputed) -> Paper:
    span, tables, figures = report.span, recomputed.layout.every_table(), dict(recomputed.figures)
    if year := History(recomputed.day).stretch(span.first.replace(month=1), span.last):
        figures |= {Place("profit", key, _YEAR.key): n for key, n in statements.income_statement(year).items()}
    held, headings = _holdings(recomputed), ["证券代码", "证券名称", *(c.zh for c in tables[HOLDINGS].columns)]
    caption = f"按公允价值排列的前 {_MOST_PRINTED} 项，全部持仓见 Excel 文件。" if held[_MOST_PRINTED:] else ""
    parts = [
        Part("一、编制说明", list(_basis(report, recomputed, is_whole=year is not None))),
        Part("二、各类份额主要指标", [by_class(recomputed)]),
        Part("三、净资产变动表", [tabulated(tables["changes"], figures)]),
        Part("四、资产负债表", [tabulated(tables["balance"], figures)], starts_page=True),
        Part("五、利润表", [tabulated(tables["profit"]._replace(columns=[_MONTH, _YEAR]), figures)], starts_page=True),
        Part(
            "六、期末持仓",
            [
                Block(caption, headings, held[:_MOST_PRINTED], widths=[15, 29, 18, 20, 18])
                if held
                else Block("期末未持有证券。")
            ],
        ),
    ]
    annexes = [Part("全部持仓", [Block("", headings, held)])] if caption else []
    return Paper(
        f"{span.in_chinese}托管月度报表", heading.facts(report.mandate, span.last, span), parts, annexes=annexes
    )
