"""The page of the reserve."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from weibull_core.field.fleet.units import add_months, month_end
from weibull_core.field.forecast import forecast
from weibull_core.field.result import Forecast
from weibull_core.studies.reserve.amounts import Amount
from weibull_core.studies.reserve.analysis import reserve_of
from weibull_core.studies.reserve.result import Period, Portion, Reserve, Terms
from weibull_core.text import Text, joined, neutral
from xlwings_addin.layout.axes import linear_axis, month_axis, month_label
from xlwings_addin.layout.blocks import Content
from xlwings_addin.layout.elements import DARK, RED, Block, Chart, Page, Paragraph, Series, fields
from xlwings_addin.layout.plot import Plot, Trace
from xlwings_addin.pages.common import (
    FROM,
    LOWER,
    TO,
    Abridged,
    heading,
    percent,
    titled,
    warnings_text,
)
from xlwings_addin.pages.declaring import Study
from xlwings_addin.pages.forecast import overview, settings
from xlwings_addin.pages.returns import OPEN_END, currency_of, with_currency
from xlwings_addin.yellow_cells.inputs import Inputs

_SERIES = (
    Series("past", DARK, "linked"),
    Series("expected", RED, "line"),
    Series("lower", RED, "dashed", legend=False),
    Series("upper", RED, "dashed"),
)
_FIELDS = fields(("text", 4), *["count"] * 3, ("count", 2), "count", "count")
_WARNINGS = Paragraph("reserve_warnings", 33, "small", height=5)
RESERVE_PAGE = Page(
    "Reserve",
    (
        *heading("reserve"),
        Block("reserve_sums", 7, _FIELDS, 9),
        Chart("reserve_chart", 17, 15, _SERIES, x="month", y="linear"),
        _WARNINGS,
        Block("reserve_table", 39, _FIELDS, shared=True),
    ),
    optional=True,
)
_TITLE, _CLAIMS = Text("Reserve", "Rückstellung"), Text("Claims", "Fälle")
_MOST_PAST, _IN_BRIEF, _LONGEST_NAME = 36, 8, 48  # months; rows of a kind; signs

Row = list[object]


def terms_of(inputs: Inputs) -> Terms:
    rise = (inputs["cost_rise"] or 0) / 100
    return Terms(inputs["suffices"], rise, int(inputs["year_starts"]), inputs["separators"])


def reserve_for(made: Forecast, inputs: Inputs) -> Reserve | None:
    """Computed once for a forecast, since the first page shows it too."""
    terms, known = terms_of(inputs), vars(made).setdefault("_reserves", {})
    if terms not in known:
        known[terms] = reserve_of(made, terms) if made.likelihood else None
    found: Reserve | None = known[terms]
    return found


def compute(inputs: Inputs) -> Reserve:
    """With a column of groups and their units, each group is fitted under its own warranty."""
    terms, key = terms_of(inputs), "groups" if "groups" in inputs.tables else "production"
    if inputs["by"] and (key in inputs.tables or inputs["units"] is None):
        tables = {"production": inputs.tables[key]} if key in inputs.tables else {}
        by_group = replace(
            inputs,
            raw=inputs.raw | {"units": None},
            tables=inputs.tables | tables,
            places=inputs.places | {"production": inputs.places.get(key, key)},
        )
        return reserve_of(overview.compute(by_group), terms)
    fleet, options = settings.fleet_of(inputs), settings.forecast_options(inputs)
    made = forecast(settings.claims_of(inputs), fleet, **options)
    return reserve_for(made, inputs) or reserve_of(made, terms)


def show(result: Reserve, inputs: Inputs) -> Content:
    currency = currency_of(inputs, result.currency)
    about = [_ABOUT(level=percent(result.confidence))]
    about += [_RISING(rise=result.terms.cost_rise)] if result.terms.cost_rise else []
    about += [] if result.to_warranty_end else [OPEN_END]
    header, sections = _header(result, currency), list(_sections(result))
    brief = [(title, _shortened(rows)) for title, rows in sections[:-2]]
    return {
        "reserve_title": titled(_TITLE, inputs),
        "reserve_subtitle": joined(about),
        "reserve_answer": _answer(result, currency),
        "reserve_sums": [header, *_sums(result)],
        "reserve_chart": _chart(result, currency),
        "reserve_warnings": warnings_text(result.warnings, inputs.words, _WARNINGS),
        "reserve_table": Abridged([header, *_stacked(sections)], [header, *_stacked(brief)]),
    }


def reserve_rows(result: Reserve) -> list[Row]:
    """The sums, the years and the parts, for a worksheet function."""
    sections = _stacked(list(_sections(result))[:-2])
    bounds = _INTERVAL(level=percent(result.confidence))
    return [[bounds, *_header(result, result.currency)[1:]], *_sums(result), *sections]


def _answer(result: Reserve, currency: str | None) -> Text:
    def money(value: float) -> Text:
        return with_currency(_NUMBER(n=value), currency)

    total, year = result.total, result.next_12_months
    until = _TO_THE_END if result.to_warranty_end else _UP_TO(last=result.months[-1].last)
    if total.cost and year.cost and result.sufficient is not None:
        cost = total.cost
        answer = [
            _COST(until=until, cost=money(cost.expected), lower=cost.lower, upper=cost.upper),
            _SUFFICES(amount=money(result.sufficient), level=percent(result.probability)),
            _YEAR(claims=year.claims.expected, cost=money(year.cost.expected)),
        ]
    else:
        answer = [_COUNT(until=until, year=year.claims.expected, **vars(total.claims))]
    return joined([_DOUBTFUL, answer[0]] if result.doubts else answer)


def _header(result: Reserve, currency: str | None) -> Row:
    cost = [with_currency(Text("Cost", "Kosten"), currency, " in "), FROM, TO]
    return [None, _CLAIMS, FROM, TO, *(cost if result.total.cost else [])]


def _row(label: object, amount: Amount) -> Row:
    ranges = filter(None, (amount.claims, amount.cost))
    return [label, *(value for own in ranges for value in vars(own).values())]


def _sums(result: Reserve) -> Iterator[Row]:
    until = _IN_TOTAL if result.to_warranty_end else _ONLY_UP_TO(last=result.months[-1].last)
    yield _row(until, result.total)
    within = {
        Text("in the next 12 months", "in den nächsten 12 Monaten"): result.next_12_months,
        Text("repaired, not yet reported", "repariert, noch nicht gemeldet"): result.unreported,
        Text("future repairs", "künftige Reparaturen"): result.future,
        _GOODWILL(share=result.goodwill_share or 0): result.goodwill,
    }
    yield from (_row(_OF_WHICH(what=label), own) for label, own in within.items() if own)
    if (waiting := result.open).claims.expected:
        cost = waiting.cost and waiting.cost.expected
        yield [_OPEN, waiting.claims.expected, None, None, cost]
    if result.sufficient is not None:
        yield [_ENOUGH(level=percent(result.probability)), None, None, None, result.sufficient]
    if result.planned:
        yield _row(
            Text("Apart: planned production", "Gesondert: geplante Produktion"),
            result.planned.total,
        )


def _sections(result: Reserve) -> Iterator[tuple[Text, list[Row]]]:
    """The last two are the long ones."""

    def named(portions: Sequence[Portion]) -> list[Row]:
        return [_row(_INDENTED(name=p.name[:_LONGEST_NAME] or _NO_PART), p.total) for p in portions]

    yield (
        Text("By business year", "Nach Geschäftsjahr"),
        [_row(_INDENTED(name=_year(y, result.terms.year_starts)), y.amount) for y in result.years],
    )
    if result.groups:
        yield Text("By group", "Nach Gruppe"), named(result.groups)
    if result.parts:
        yield Text("By part", "Nach Bauteil"), named(result.parts)
    built = [(date.fromisoformat(own.name), own.total) for own in result.production]
    due = [(own.last, own.amount) for own in result.months]
    titles = Text("By production, from", "Nach Produktion, ab"), Text("By month", "Nach Monat")
    for title, entries in zip(titles, (built, due), strict=True):
        yield title, [_row(_INDENTED(name=month_label(day)), own) for day, own in entries]


def _stacked(sections: Sequence[tuple[Text, list[Row]]]) -> list[Row]:
    stacked: list[Row] = []
    for title, rows in sections:
        stacked += [[None], [title], *rows]
    return stacked[1:]


def _shortened(rows: list[Row]) -> list[Row]:
    more = Text("    … and {count} more", "    … und {count} weitere")(count=len(rows) - _IN_BRIEF)
    return rows if len(rows) <= _IN_BRIEF + 2 else [*rows[:_IN_BRIEF], [more]]


def _year(period: Period, starts: int) -> Text:
    year = period.first.year - (period.first.month < starts)
    name = str(year) if starts == 1 else f"{year}/{(year + 1) % 100:02d}"
    if period.first == date(year, starts, 1):
        return joined([name])
    return Text("{name}, from {day}", "{name}, ab {day}")(name=name, day=period.first)


def _chart(result: Reserve, currency: str | None) -> Plot:
    """Whole months only: the rest of a month that has begun would look like a dip."""
    months = [m for m in result.months if m.first.day == 1 and m.last == month_end(m.last)]
    ranges = [month.amount.cost or month.amount.claims for month in months]
    past = _past(result)
    begun = int(result.months[0].first.day > 1)
    ends = [add_months(months[0].last, i) for i in range(-len(past) - begun, len(months))]
    coming = range(len(ends) - len(months), len(ends))
    labels = {
        "expected": Text("Expected", "Erwartet"),
        "lower": LOWER,
        "upper": _INTERVAL(level=percent(result.confidence)),
    }
    traces = {
        key: Trace(coming, [getattr(own, key) for own in ranges], label)
        for key, label in labels.items()
    }
    traces["past"] = Trace(range(len(past)), past, Text("So far", "Bisher"))
    title = Text("Claims a month", "Fälle je Monat")
    if result.total.cost:
        title = with_currency(Text("Cost a month", "Kosten je Monat"), currency, " in ")
    y = linear_axis(title, [0, *past, *(own.upper for own in ranges)])
    return Plot(title, month_axis(Text("Month", "Monat"), ends), y, traces)


def _past(result: Reserve) -> list[float]:
    """The cost, or else the claims, of each whole month up to the data cut."""
    past, now = np.zeros(_MOST_PAST), np.datetime64(result.months[0].first, "M")
    for export in result.exports.values():
        selection, entered = export.tally.selection, export.forecast.plan.cost_per_claim
        values = selection.weights * (1 if entered is None else entered)
        if entered is None and result.total.cost and (costs := selection.costs) is not None:
            values = values * np.where(np.isnan(costs), np.nanmean(costs), costs)
        arrived = np.fmax(selection.dates("repair_date"), selection.dates("report_date"))
        ago = (now - arrived.astype("datetime64[M]")).astype(np.int64) - 1
        shown = ~np.isnat(arrived) & (ago >= 0) & (ago < _MOST_PAST)
        past += np.bincount(ago[shown], values[shown], _MOST_PAST)
    return list(np.trim_zeros(past[::-1], "f").tolist())


_NUMBER, _INDENTED = neutral("{n:~}"), neutral("    {name}")
_NO_PART = Text("(other or no part)", "(anderes oder kein Bauteil)")
_IN_TOTAL = Text("Still to come, in total", "Noch zu erwarten, insgesamt")
_ONLY_UP_TO = Text("Still to come, up to {last}", "Noch zu erwarten, bis {last}")
_OF_WHICH = Text("    of which {what}", "    davon {what}")
_GOODWILL = Text("goodwill ({share:.0%} are paid)", "Kulanz ({share:.0%} werden bezahlt)")
_OPEN = Text("In addition: open claims", "Zusätzlich: offene Anträge")
_ENOUGH = Text("Suffices with {level} % probability", "Reicht mit {level} % Wahrscheinlichkeit")
_INTERVAL = Text("{level} %{@sides} interval", "{level}-%-Intervall{@sides}")
_ABOUT = Text(
    "All claims that will still arrive for the units built, repeat repairs included, with "
    "{level} %{@sides} intervals. The expected values add up; the bounds do not.",
    "Alle Fälle, die für die gebauten Einheiten noch eingehen, samt Wiederholreparaturen, mit "
    "{level}-%-Intervallen{@sides}. Die erwarteten Werte addieren sich, die Grenzen nicht.",
)
_RISING = Text(
    "Costs change by {rise:.1%} a year.", "Die Kosten ändern sich um {rise:.1%} im Jahr."
)
_TO_THE_END = Text("Until the last warranty ends", "Bis zum Ende der letzten Garantie")
_UP_TO = Text("Up to {last}", "Bis zum {last}")
_COST = Text(
    "{until}, the claims still to come will cost {cost} ({lower:~} to {upper:~}).",
    "{until} kosten die noch kommenden Fälle {cost} ({lower:~} bis {upper:~}).",
)
_YEAR = Text(
    "The next 12 months bring {claims:~} claims and {cost}.",
    "Die nächsten 12 Monate bringen {claims:~} Fälle und {cost}.",
)
_SUFFICES = Text(
    "A reserve of {amount} covers them with {level} % probability.",
    "Eine Rückstellung von {amount} deckt sie mit {level} % Wahrscheinlichkeit.",
)
_COUNT = Text(
    "{until}, {expected:~} more claims are expected ({lower:~} to {upper:~}), {year:~} of them in "
    "the next 12 months.",
    "{until} werden {expected:~} weitere Fälle erwartet ({lower:~} bis {upper:~}), davon {year:~} "
    "in den nächsten 12 Monaten.",
)
_DOUBTFUL = Text(
    "Not reliable; read the first warning before you budget with it.",
    "Nicht belastbar; bitte vor dem Planen die erste Warnung lesen.",
)
ONLY_BY_GROUP = Text(
    "The reserve was computed group by group; see sheet Reserve. For a forecast of all claims "
    "together, run the forecast.",
    "Die Rückstellung wurde je Gruppe berechnet; siehe Blatt Reserve. Für eine Prognose aller "
    "Fälle zusammen bitte die Prognose berechnen.",
)


STUDY = Study(
    key="reserve",
    label=Text("Reserve", "Rückstellung"),
    purpose=Text(
        "Give the claims and the cost still to come, by year, part and production period.",
        "Die noch kommenden Fälle und Kosten nach Jahr, Bauteil und Produktion angeben.",
    ),
    compute=compute,
    show=show,
    page=RESERVE_PAGE,
    summary=("reserve_answer", "reserve_subtitle", "reserve_sums", "reserve_table"),
    image="AccountingFormat",
    only=("by", "groups"),
    example={"cost_per_claim": None},
    example_data="scan",
)
