from custody.access.models import User
from funds.registry import services as registry
from tests.world import OPERATOR, PASSWORD, as_bytes


class Pair:
    """Two colleagues: one takes a step, and the other approves it."""

    def __init__(self, visit, organisation, role, fund=None):
        users = [
            User.objects.create_user(
                f"{organisation.side}.{role}{n}", password=PASSWORD, organisation=organisation, roles=[role]
            )
            for n in (1, 2)
        ]
        if fund:
            registry.grant(OPERATOR, fund, users)
        self.user, (self.maker, self.checker) = users[0], map(visit, users)
        self.page = self.maker.page

    def fill(self, **values):
        for name, value in values.items():
            control = self.page.locator(f"main [name={name}]")
            if isinstance(value, list):
                for each in value:
                    self.page.locator(f"main [name={name}][value='{each}']").check()
            elif isinstance(value, tuple):
                control.set_input_files({"name": value[0], "mimeType": "text/plain", "buffer": as_bytes(value[1])})
            elif control.evaluate("element => element.tagName") == "SELECT":
                control.select_option(value)
            else:
                control.fill(value)

    def send(self, **values):
        self.fill(**values)
        self.page.locator("main form button.btn-primary").last.click()

    def step(self, name, /, **values):
        self.page.locator(f"a[href$='/actions/{name}/']").click()
        self.send(**values)

    def approve(self):
        """The maker stands on the request, and is then taken to what it was about."""
        assert "/inbox/" in self.page.url, self.page.locator("main").inner_text()
        self.checker.follow("待办")
        self.checker.page.locator("tbody a").first.click()
        self.checker.press("复核通过")
        assert self.checker.page.locator("[value=approve]").count() == 0, self.checker.page.locator("main").inner_text()
        if (back := self.page.locator("main .panel p a")).count():
            back.first.click()

    def both(self, name, /, **values):
        self.step(name, **values)
        self.approve()

    def tab(self, name):
        """Of the first fund on the board."""
        self.maker.follow("工作台")
        self.page.locator("main tbody a").first.click()
        link = self.page.locator(f".fund-menu a[href$='/{name}/']")
        for group in self.page.locator(".fund-menu .nav-tabs a").all():
            if link.count():
                break
            group.click()
        link.first.click()
