import re

from django import template

from studies.columns import Column
from studies.models import Sheet, User

register = template.Library()


@register.filter
def device_key(user: User) -> str:
    """Names a user's queue in a browser. An id alone comes round again in a new installation."""
    return f"{user.pk}-{user.date_joined.timestamp():.0f}"


@register.filter
def choices_in_words(column: Column) -> str:
    choices = ("yes", "no") if column.kind == "flag" else column.choices
    # A line that broke after a code's number would set that number beside the word before it.
    return ", ".join(re.sub(r"^(\d+) ", "\\1\N{NO-BREAK SPACE}", column.word_for(each)) for each in choices)


@register.filter
def day_and_place(sheet: Sheet) -> str:
    day = f"{sheet.date.day} {sheet.date:%b %Y}" if sheet.date else "undated"
    noun = "reach" if sheet.reach_id else "site" if sheet.site_id else "station"
    return f"{day}, {noun} {sheet.place}" if sheet.place else day


@register.filter
def status_tone(status: str) -> str:
    return {"approved": "good", "returned": "warning", "submitted": "info"}.get(status, "")
