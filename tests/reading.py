"""What a person sees of a page: its words, its links and its forms."""

import re

from lxml import html

#: Names that Chinese writes as they are.
NAMES = {"Excel", "Word", "Cookie", "English"}
_ATTRIBUTES = "//@title | //@aria-label | //@placeholder | //@alt"
_TEXT = "//text()[not(ancestor::*[self::code or self::textarea or @lang='en' and parent::* or @translate='no'])]"
_NOT_WORDS = re.compile(
    r"""[\w.-]*\.(csv|xlsx?|pdf|txt|png|zip|yaml|docx|dbf)\b  # a file's name
    | \b[0-9a-f]{12,}\b  # a digest
    | [A-Za-z.-]*[0-9][A-Za-z0-9.-]*  # a sign-in name or a reference
    """,
    re.VERBOSE | re.ASCII,
)
TYPED = "填写的内容"


def english_in(text):
    """Words in capitals are codes and abbreviations."""
    words = re.findall("[A-Za-z]{2,}", _NOT_WORDS.sub(" ", text))
    return [word for word in words if not word.isupper() and word not in NAMES]


class Page:
    def __init__(self, response):
        self.tree = html.document_fromstring(response.text)

    def english(self):
        """The passages that hold English."""
        return {" ".join(text.split()) for text in self.tree.xpath(f"{_TEXT} | {_ATTRIBUTES}") if english_in(text)}

    def links(self):
        return {link.partition("#")[0] for link in self.tree.xpath("//a/@href") if link.startswith("/")}

    def forms(self):
        """Those that are sent to the page itself, and have something to fill in."""
        return [form for form in self.tree.xpath("//main//form[@method='post']") if _controls(form)]

    def values(self):
        return {(name, value.removeprefix("\n")) for form in self.forms() for name, value in form.form_values()}


def _controls(form):
    found = form.xpath(".//*[self::input or self::select or self::textarea][@name][not(@disabled or @readonly)]")
    return [control for control in found if control.get("type") not in ("hidden", "file", "password")]


def fill_in(form):
    """Changes every control. Gives what was entered, and all that the form would then send."""
    for control in _controls(form):
        if control.tag == "select":
            if last := control.value_options[-1:]:
                control.value = last if control.multiple else last[0]
        elif control.get("type") == "radio":
            control.checked = control is form.xpath(".//input[@name=$name]", name=control.name)[-1]
        elif control.get("type") == "checkbox":
            control.checked = True
        else:
            control.value = TYPED
    names, sent = {control.name for control in _controls(form)}, {}
    for name, value in form.form_values():
        sent.setdefault(name, []).append(value)
    for button in form.xpath(".//button[@name]")[:1]:
        sent[button.get("name")] = [button.get("value")]
    return {(name, value) for name, value in form.form_values() if name in names}, sent
