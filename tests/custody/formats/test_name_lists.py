import pytest

from custody.formats.name_lists import PARTIES, read_list, read_typed

NAMES = ["丙银行", "样例东湖银行股份有限公司", "Sample Bank of the East", "注册样例证券", "打印样例科技有限公司"]


@pytest.mark.parametrize("encoding", ["utf-8", "gbk", "utf-16"])
def test_a_name_that_stands_alone_is_never_taken_for_a_remark(encoding):
    lines = ["交易对手名单", "名称", *NAMES, "共5家", "备注：自确认之日起生效"]
    assert read_list("\n".join(lines).encode(encoding), PARTIES) == [(name, "") for name in NAMES]
    assert read_typed("\n".join(NAMES), PARTIES) == [(name, "") for name in NAMES]
