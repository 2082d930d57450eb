from collections.abc import Iterable
from decimal import Decimal
from functools import cache
from html import escape

from django import forms, template
from django.utils.safestring import mark_safe
from django.utils.translation import get_language

from custody.portal import navigation, pages, values

register = template.Library()
register.filter("show", values.html)
register.filter("within_reach", lambda address, user: pages.within_reach(user, address))
register.filter("grouped", navigation.grouped)


@register.filter
def rows(body: Iterable[tuple[str, Iterable[tuple[object, str | None, str]]]]) -> str:
    """A grid's rows. The template engine takes ten times as long over a cell."""
    parts, opening = [], cache(lambda tag, style: f'<{tag} class="{escape(style)}">')
    for row_style, cells in body:
        parts.append(opening("tr", row_style))
        for value, link, style in cells:
            shown = "" if value is None else f"{value:,f}" if type(value) is Decimal else values.markup(value)
            if link and value is not None:
                shown = f'<a href="{escape(link)}">{shown}</a>'
            parts.append(f"{opening('td', style)}{shown}</td>")
        parts.append("</tr>\n")
    return mark_safe("".join(parts))


@register.filter
def control(field: forms.BoundField) -> str:
    """The field's widget in Bootstrap's dress."""
    widget = field.field.widget
    if isinstance(widget, forms.CheckboxInput | forms.RadioSelect):
        return field.as_widget()
    style = "form-select" if isinstance(widget, forms.Select) else "form-control"
    return field.as_widget(attrs={"class": style + " is-invalid" * bool(field.errors), "aria-label": str(field.label)})


@register.simple_tag
def in_chinese() -> bool:
    return (get_language() or "").startswith("zh")
