"""The page of coming returns, for a forecast from claims and for a Nevada chart."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from numpy.typing import ArrayLike

from weibull_core.field.fleet.units import add_months
from weibull_core.field.likelihood.returns import Plan, Returns
from weibull_core.numerics.arrays import floats
from weibull_core.text import Notice, Text, joined, neutral
from xlwings_addin.layout.axes import linear_axis, month_axis
from xlwings_addin.layout.blocks import Content
from xlwings_addin.layout.elements import (
    DARK,
    RED,
    Block,
    Chart,
    Columns,
    Page,
    Paragraph,
    Rows,
    Series,
    fields,
)
from xlwings_addin.layout.plot import Plot, Trace
from xlwings_addin.layout.template import Setting
from xlwings_addin.pages.common import FROM, LOWER, TO, heading, percent, warnings_text
from xlwings_addin.yellow_cells.inputs import Inputs

RETURNS_TITLE = Text("Coming returns", "Kommende Rückläufer")
PLAN_SETTINGS = (
    RETURNS_TITLE,
    Setting(
        "cost_per_claim",
        "number",
        Text("Cost per claim", "Kosten je Fall"),
        Text("empty: from a cost column", "leer: aus einer Kostenspalte"),
        "--cost",
    ),
    Setting(
        "currency",
        "text",
        Text("Currency", "Währung"),
        Text("such as EUR; only a label", "etwa EUR; nur Beschriftung"),
        "--currency",
    ),
    Setting(
        "future_units",
        "whole",
        Text("Future units a month", "Künftige Stückzahl je Monat"),
        Text("if production goes on", "falls die Produktion weiterläuft"),
        "--future-units",
        default=0.0,
    ),
    Setting(
        "future_months",
        "whole",
        Text("Months of future production", "Monate künftiger Produktion"),
        Text("only with future units", "nur mit künftiger Stückzahl"),
        "--future-months",
        default=12.0,
    ),
)
_WARNINGS = Paragraph("returns_warnings", 26, "small", height=6)
_TABLE = Block(
    "returns_table",
    33,
    fields("row", "date", *["tenths", "count", "count"] * 2, ("count", 2), "count", "count"),
    shared=True,
)
_PAST = Block(
    "returns_past", 33, fields("date", "count"), column=13, shared=True
)  # beside the printed page
_SERIES = (
    Series("past", DARK, "linked", source=Columns(_PAST, 0, 1)),
    Series("expected", RED, "line", source=Columns(_TABLE, 1, 2)),
    Series("lower", RED, "dashed", legend=False, source=Columns(_TABLE, 1, 3)),
    Series("upper", RED, "dashed", source=Columns(_TABLE, 1, 4)),
)
RETURNS_PAGE = Page(
    "Returns",
    (
        *heading("returns"),
        Chart("returns_chart", 7, 18, _SERIES, x="month", y="linear"),
        _WARNINGS,
        _TABLE,
        _PAST,
    ),
)
_ENDS, _EXPECTED = Text("Ends", "Endet"), Text("Expected", "Erwartet")
_SO_FAR = Text("First failures so far", "Bisherige Erstausfälle")
# Of the forecast's warnings, those that bear on the number of coming claims or on their cost.
_RELEVANT = (
    "poor_fit",
    "unusable_rows",
    "count_must_match",
    "late_data_cut",
    "early_claims_missing",
    "campaign",
    "warranty_assumed",
    "found_late",
    "many_repeats",
    "duplicate_claims",
    "mixed_population",
    "production_trend",
    "list_differs",
    "placeholder_vin",
    "batch_reports",
    "cost_ignored",
    "mixed_currencies",
    "unreadable_cost",
)


def plan_of(inputs: Inputs) -> Plan:
    return Plan(inputs["future_units"], inputs["future_months"], inputs["cost_per_claim"])


def currency_of(inputs: Inputs, of_export: str | None) -> str | None:
    """The label never overrules the currency of a cost column that is in use."""
    label = inputs["currency"] or None
    return (of_export or label) if inputs["cost_per_claim"] is None else (label or of_export)


def with_currency(amount: Text, currency: str | None, separator: str = " ") -> Text:
    return joined([amount, currency], separator) if currency else amount


def relevant(warnings: Sequence[Notice]) -> list[Notice]:
    return [notice for notice in warnings if notice.code in _RELEVANT]


def returns_table(returns: Returns) -> Rows:
    cost = returns.cost
    header: list[object] = [
        Text("Month", "Monat"),
        _ENDS,
        _EXPECTED,
        FROM,
        TO,
    ]
    header += [Text("In total", "Insgesamt"), FROM, TO]
    header += [] if cost is None else [Text("Cost in total", "Kosten insgesamt"), FROM, TO]
    return [
        header,
        *(
            [
                i + 1,
                end,
                *returns.monthly.at(i).values(),
                *returns.cumulative.at(i).values(),
                *([] if cost is None else cost.at(i).values()),
            ]
            for i, end in enumerate(returns.ends)
        ),
    ]


def returns_content(
    returns: Returns,
    past: ArrayLike,
    warnings: Sequence[Notice],
    inputs: Inputs,
    currency: str | None = None,
) -> Content:
    """``past`` holds the first failures of each month up to the data cut."""
    past, monthly, plan = floats(past)[-60:], returns.monthly, returns.plan
    count, first = len(returns.ends), returns.ends[0]
    steps, level = range(-past.size, count), percent(returns.confidence)
    ends: Sequence[date | int]
    if first:
        ends = [*(add_months(first, i) for i in steps if i < 0), *filter(None, returns.ends)]
        x = month_axis(Text("Month", "Monat"), ends)
    else:
        ends = [i + 1 for i in steps]
        x = replace(linear_axis(Text("Months from now", "Monate ab jetzt"), ends), scale="month")
    header, *coming = returns_table(returns)
    interval = _INTERVAL(level=level)
    names = {"past": _SO_FAR, "expected": _EXPECTED, "lower": LOWER, "upper": interval}
    traces = {key: Trace((), (), name) for key, name in names.items()}
    y = linear_axis(
        Text("First failures a month", "Erstausfälle je Monat"), [0, *past, *monthly.upper]
    )
    answer = [_TO_END if returns.to_warranty_end else _NEXT]
    answer = [answer[0](months=count, level=level, **returns.cumulative.at(-1))]
    if count > 12:
        answer.append(_YEAR(**returns.cumulative.at(11)))
    if returns.cost:
        cost = returns.cost.at(-1)
        amount = with_currency(neutral("{expected:~}")(**cost), currency_of(inputs, currency))
        answer.append(_COST(amount=amount, **cost))
    about = [_FUTURE(units=plan.future_units, months=plan.months) if plan.months else _NO_FUTURE]
    about += [] if returns.to_warranty_end else [OPEN_END]
    if (price := returns.price) and price.claims:
        about.append(_PRICE(mean=price.mean, deviation=price.mean * price.scatter))
    return {
        "returns_title": inputs["title"] or RETURNS_TITLE,
        "returns_subtitle": joined([inputs.source, joined(about)], " · "),
        "returns_answer": joined(answer),
        "returns_chart": Plot(RETURNS_TITLE, x, y, traces),
        "returns_warnings": warnings_text(warnings, inputs.words, _WARNINGS),
        "returns_table": [
            header,
            *([row[0], end, *row[2:]] for row, end in zip(coming, ends[past.size :], strict=True)),
        ],
        "returns_past": [[_ENDS, _SO_FAR], *zip(ends, past.tolist(), strict=False)],
    }


_INTERVAL = Text("{level} %{@sides} prediction interval", "{level}-%-Prognoseintervall{@sides}")
_TO_END = Text(
    "Until the last warranty ends, {expected:,.0f} more first failures are expected "
    "({level} %{@sides} interval: {lower} to {upper}).",
    "Bis zum Ende der letzten Garantie werden {expected:,.0f} weitere Erstausfälle erwartet "
    "({level}-%-Intervall{@sides}: {lower} bis {upper}).",
)
_NEXT = Text(
    "In the next {months} months, {expected:,.0f} more first failures are expected "
    "({level} %{@sides} interval: {lower} to {upper}).",
    "In den nächsten {months} Monaten werden {expected:,.0f} weitere Erstausfälle erwartet "
    "({level}-%-Intervall{@sides}: {lower} bis {upper}).",
)
_YEAR = Text(
    "The next 12 months bring {expected:,.0f} of them ({lower} to {upper}).",
    "Die nächsten 12 Monate bringen {expected:,.0f} davon ({lower} bis {upper}).",
)
_COST = Text(
    "Cost of these first failures: {amount} ({lower:~} to {upper:~}).",
    "Kosten dieser Erstausfälle: {amount} ({lower:~} bis {upper:~}).",
)
_PRICE = Text(
    "A first failure has cost {mean} on average, with a standard deviation of {deviation}.",
    "Ein Erstausfall kostete im Mittel {mean}, bei einer Standardabweichung von {deviation}.",
)
_FUTURE = Text(
    "First failures only. Includes {units} new units a month for {months} months.",
    "Nur Erstausfälle. Enthält {months} Monate lang je {units} neue Einheiten.",
)
_NO_FUTURE = Text(
    "First failures only, without future production.", "Nur Erstausfälle, ohne künftige Produktion."
)
OPEN_END = Text(
    "For the total to the end of the warranty, enter {@warranty_months}.",
    "Für die Summe bis zum Garantieende bitte {@warranty_months} eingeben.",
)
