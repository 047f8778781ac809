"""The rules of the analysis and the periods of its tests."""

import datetime
import re
from functools import cache
from typing import Any

from django import forms
from django.http import HttpResponse

from studies.access import StudyRequest, study_view
from studies.description import RETIRED_CHOICES, SCHEMES, Rules
from studies.designs import DesignRecord
from studies.models import Role, Study
from studies.services.study import update_procedure
from studies.views.setup.saving import form_page
from studies.wording import RULE_LABELS, code_label


class RuleForm(forms.Form):
    """Its fields are made from `Rules`, so limits and explanations are stated once."""

    design: DesignRecord

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        schemas = _rule_schemas()
        for names in self.design.rule_groups.values():
            self.fields |= {name: _rule_field(name, schemas[name]) for name in names}

    def groups(self) -> list[tuple[str, list[forms.BoundField]]]:
        return [(title, [self[name] for name in names]) for title, names in self.design.rule_groups.items()]


class NumbersField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        return ", ".join(f"{number:g}" for number in value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[float]:
        words = [word for word in re.split(r"[\s,;]+", super().clean(value)) if word]
        if wrong := [word for word in words if not re.fullmatch(r"[0-9]+(\.[0-9]+)?", word)]:
            raise forms.ValidationError(f"“{wrong[0]}” is not a number. Write them as 55, 62.5, 70.")
        return [float(word) for word in words]


@cache
def _rule_schemas() -> dict[str, Any]:
    schemas: dict[str, Any] = Rules.model_json_schema()["properties"]
    return schemas


def _rule_field(name: str, schema: dict[str, Any]) -> forms.Field:
    words: dict[str, Any] = {"label": RULE_LABELS[name], "help_text": schema["description"]}
    if "enum" in schema:
        codes = [code for code in schema["enum"] if code not in RETIRED_CHOICES]
        return forms.ChoiceField(choices=[(code, code_label(code)) for code in codes], **words)
    if schema.get("type") == "boolean":
        return forms.BooleanField(required=False, **words)
    if schema.get("type") == "array":
        return NumbersField(required=False, **words)
    limits = schema.get("anyOf", [schema])[0]
    number = forms.IntegerField if limits["type"] == "integer" else forms.FloatField
    return number(
        required="anyOf" not in schema,
        min_value=limits.get("minimum", 0),
        max_value=limits.get("maximum"),
        **words,
    )


@study_view(Role.VIEWER, to_change=Role.ANALYST)
def edit_rules(request: StudyRequest, study: Study) -> HttpResponse:
    def save(rules: dict[str, Any]) -> None:
        update_procedure(study=study, user=request.user, change=lambda now: {"rules": now["rules"] | rules})

    form_class = type("RuleForm", (RuleForm,), {"design": study.design_record})
    return form_page(request, "setup/rules.html", form_class, study.procedure.rules.model_dump(), save)


class DaysField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        return ", ".join(map(str, value)) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[datetime.date]:
        days = set()
        for word in filter(None, re.split(r"[\s,;]+", super().clean(value))):
            try:
                days.add(datetime.date.fromisoformat(word))
            except ValueError:
                raise forms.ValidationError(f"“{word}” is not a date. Write it as 2024-10-09.") from None
        return sorted(days)


def _days(label: str) -> DaysField:
    box = forms.Textarea({"rows": 2, "placeholder": "Cut automatically"})
    return DaysField(label=label, required=False, widget=box)


def _day(label: str) -> forms.DateField:
    return forms.DateField(label=label, required=False, widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"))


class PeriodForm(forms.Form):
    release_equal_duration = _days("Tagging periods of equal duration")
    release_similar_effort = _days("Tagging periods of similar effort")
    release_similar_numbers = _days("Tagging periods of similar numbers")
    recovery_equal_duration = _days("Recovery periods of equal duration")
    recovery_similar_effort = _days("Recovery periods of similar effort")
    recovery_similar_numbers = _days("Recovery periods of similar numbers")
    late_release = _day("First day of late tagging")
    late_recovery = _day("First day of late recovery")


class RoundForm(forms.Form):
    recovery_equal_duration = _days("Survey rounds")


@study_view(Role.VIEWER, to_change=Role.ANALYST)
def edit_periods(request: StudyRequest, study: Study) -> HttpResponse:
    periods = study.procedure.periods.model_dump()
    sides = ("release", "recovery")
    stored = {f"{side}_{scheme}": periods[side].get(scheme, []) for side in sides for scheme in SCHEMES}
    stored |= {f"late_{side}": periods[f"late_{side}"] for side in sides}

    def save(typed: dict[str, Any]) -> None:
        days = stored | typed
        changed: dict[str, Any] = {f"late_{side}": days[f"late_{side}"] for side in sides}
        for side in sides:
            changed[side] = {scheme: starts for scheme in SCHEMES if (starts := days[f"{side}_{scheme}"])}
        update_procedure(study=study, user=request.user, change=lambda now: {"periods": changed})

    form_class = PeriodForm if study.design_record.has_pooling else RoundForm
    return form_page(request, "setup/periods.html", form_class, stored, save)
