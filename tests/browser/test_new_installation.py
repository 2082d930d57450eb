"""The README's way from an empty database to the first fund."""

import re

import pytest
from django.core.management import call_command

from custody.access.models import Organisation
from funds.registry.models import Mandate
from tests.custody.access.doors import mailed_link
from tests.world import PASSWORD, Phone

pytestmark = pytest.mark.slow


def set_up_the_second_factor(person):
    person.page.fill("[name=code]", Phone(person.page.inner_text("#key")).code())
    person.press("启用")
    person.follow("我已妥善保存")
    return person


def accept(visit, name):
    person = visit(None)
    person.page.goto(mailed_link(f"{name}@example.com"))
    person.shoot("invitation")
    for field in ("new_password1", "new_password2"):
        person.page.fill(f"[name={field}]", PASSWORD)
    person.press("设置密码")
    person.sees("密码已设置")
    return set_up_the_second_factor(person.sign_in(name))


def describe(person, name):
    for field, value in {"username": name, "name": name.title(), "email": f"{name}@example.com"}.items():
        person.page.fill(f"[name={field}]", value)


def approve(person, title):
    person.follow("待办")
    person.follow(re.compile(title))
    person.press("复核通过")
    person.sees("已复核通过并生效")


def test_from_empty_to_the_first_fund(visit, monkeypatch):
    monkeypatch.setenv("DJANGO_SUPERUSER_PASSWORD", PASSWORD)
    call_command("createsuperuser", "--no-input", "--username=platform", "--email=it@example.com", verbosity=0)
    platform = set_up_the_second_factor(visit(None).sign_in("platform"))
    platform.follow("添加第一家托管人")
    platform.page.fill("[name=name]", "甲银行")
    platform.press("保存")
    platform.shoot("admin-organisations")
    for name in ("zhao", "qian"):
        platform.page.goto("/admin/")
        platform.shoot("admin-front")
        platform.follow("为甲银行邀请人员管理员")
        describe(platform, name)
        platform.shoot("admin-invite")
        platform.press("保存")
    platform.shoot("admin-staff")
    platform.follow("定时任务")
    platform.sees("每天 02:00")
    platform.shoot("admin-schedule")

    zhao, qian = accept(visit, "zhao"), accept(visit, "qian")
    zhao.shoot("first-sign-in")
    for name in ("sun", "li"):
        zhao.follow("人员")
        zhao.follow("新增人员")
        describe(zhao, name)
        zhao.page.check("[value=account_officer]")
        zhao.press("提交复核")
        approve(qian, name.title())

    sun, li = accept(visit, "sun"), accept(visit, "li")
    sun.shoot("empty-board")
    sun.page.click("a[href$='take-on/']")
    sun.page.select_option("[name=bundled]", "huaan-niannianying")
    sun.page.fill("[name=code]", "900031")
    sun.page.fill("[name=effective]", "2024-01-02")
    sun.press("提交复核")
    approve(li, "900031")
    li.follow("工作台")
    li.sees("900031")
    assert Mandate.objects.get(side="custodian").organisation == Organisation.objects.get(name="甲银行")

    li.press("退出")
    li.shoot("sign-in")
    li.follow("忘记密码")
    li.shoot("forgotten")
    li.page.fill("[name=username]", "li")
    li.press("发送链接")
    li.sees("链接")
    li.page.goto(mailed_link("li@example.com"))
    li.sees("设置密码")
