import pytest

from custody.access.models import Authenticator, User
from custody.access.roles import Role
from tests.world import House, Phone

pytestmark = pytest.mark.slow


def test_an_approver_sets_up_the_second_factor_signs_in_with_it_and_approves(visit):
    house = House()
    first, second = (house.staff(Role.STAFF_ADMIN, granted=False) for _ in range(2))
    Phone.of(house.maker)

    asking = visit(first)
    asking.follow("人员")
    asking.shoot("staff")
    asking.follow(house.maker.username)
    asking.shoot("staff-member")
    asking.follow("重置双因素认证")
    asking.page.fill("[name=reason]", "手机遗失，已当面核实")
    asking.press("提交复核")

    approver = visit(second, with_code=False)
    approver.sees("设置双因素认证")
    approver.shoot("second-factor")
    phone = Phone(approver.page.inner_text("#key"))
    approver.page.get_by_label("动态验证码").fill(phone.code())
    approver.press("启用")
    approver.sees("恢复码")
    approver.shoot("recovery-codes")
    approver.follow("我已妥善保存")
    approver.press("退出")
    approver.sign_in(second.username, code=phone.code(1))
    approver.follow("待办")
    approver.follow("重置双因素认证")
    approver.press("复核通过")
    approver.sees("已复核通过并生效")
    assert not Authenticator.objects.filter(user=house.maker).exists()

    approver.page.goto("/token/")
    approver.page.fill("[name=name]", "估值系统")
    approver.page.check("[value=approve]")
    approver.press("生成新令牌")
    approver.sees("Authorization: Bearer")
    approver.shoot("tokens")


def test_the_admin_works_under_the_policy(visit):
    """The console reports whatever the policy blocks, and that fails the test."""
    house = House()
    platform = visit(User.objects.create_superuser("root", password=(password := "the-platforms-own")), password)
    for address in (
        "",
        "access/user/",
        f"access/user/{house.maker.pk}/change/",
        "access/user/add/",
        "registry/closure/add/",
    ):
        assert platform.page.goto(f"/admin/{address}").url.endswith(f"/admin/{address}")
    platform.page.click("#calendarlink0")
    platform.page.locator("#calendarin0 td a").first.click()
    assert platform.page.input_value("[name=date]")
    platform.shoot("admin")
