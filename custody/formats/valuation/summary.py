"""The labelled figures under the accounts: totals, units and unit NAVs, for the fund and for each class."""

import re

from custody.core.text import fold

_TODAY = "(?:今日|当日|本日|期末)?"
# Anchored at the start, so that 昨日, 期初, 年初, 累计 and 新申购 rows are never taken for today's figures.
_LABELS = {
    "total_assets": r"(?:基金|产品)?(?:资产类?(?:合计|总计|总值|总额)|总资产)",
    "total_liabilities": r"(?:基金|产品)?(?:负债类?(?:合计|总计|总值|总额)|总负债)",
    "net_assets": rf"{_TODAY}(?:基金|产品|计划|集合计划|委托|信托)?(?:资产净值|净资产)(?:合计)?",
    "units": r"实收(?:资本|基金|信托)(?:份额|数量)?|(?:基金|产品)?(?:总份额|份额总额)",
    "paid_in": r"实收(?:资本|基金|信托)金额",
    "unit_nav": rf"{_TODAY}(?:基金|产品|计划|集合计划|信托)?(?:单位|份额)(?:资产)?净值",
    "income_per_10k": rf"{_TODAY}(?:基金)?每?万份(?:基金)?(?:份额|单位)?(?:已实现|净)?收益",
    "yield_7d": r"(?:最?近)?[七7][日天]年化(?:收益率?)?",
    "deviation": rf"{_TODAY}(?:影子定价)?偏离度",
}
_OTHER_FIGURES = re.compile(
    r"增长率|收益率|率(?=$|[:(])|%|占|比例|昨日|上日|前日|[期年季月周]初|累计|新申购|变动|涨跌|原币|大写|[前后]\)?$"
)
_UNIT = re.compile(r"\((元|份|元/份|%|人民币元?|本币|市值|cny|rmb)\)")
_FUND_TYPE = re.compile(r"\(?(QDII|LOF|FOF|ETF|REITS?)\)?")


def read_label(text: str) -> tuple[str, str] | None:
    """Which figure a row gives, and the class label after it: empty for the whole fund."""
    label = re.sub(r"^[-—–]*(其中:?)?", "", _UNIT.sub("", fold(text)))
    prefix = ""
    if leading := re.match(r"(\d{6})?[a-z]\d?[类级]|[a-z](?=份额|基金|单位|资产|实收)", label):
        prefix, label = leading[0], label[leading.end() :].lstrip(":")
    for figure in ("paid_in", *_LABELS):
        if found := re.match(_LABELS[figure], label):
            rest = label[found.end() :]
            if re.match(
                r"(?!其中)[^a-z\d:\[_-]+(:|其中).", rest
            ):  # the label goes on before its class: 单位净值增长:A类
                return None
            suffix = prefix + rest.strip(":_-").removeprefix("其中").strip(":")
            if suffix and (
                _OTHER_FIGURES.search(re.sub(r"\[.*\]", "", suffix)) or not re.search(r"[a-z\d]|[类级]", suffix)
            ):
                return None
            return figure, suffix.upper()
    return None


def class_name(label: str) -> str:
    """`A`, from `900031A类`, `[LW613A][某某A类]` or `AJP70AAJP70A`. Failing that, the label itself."""
    words = _FUND_TYPE.sub(" ", label)
    letters = re.findall(r"([A-Z]\d?)[类级]", words) or re.findall(r"([A-Z])[\]) ]*$", words)
    letters = letters or re.findall(r"(?<![A-Z])([A-Z])(?![A-Z\d])", words)
    return letters[-1] if letters else label.strip("[]()")[:16]
