from django import forms, template
from django.utils.translation import get_language

from custody.portal import navigation, values

register = template.Library()
register.filter("show", values.html)
register.filter("grouped", navigation.grouped)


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
