"""Functions for life data."""

from dataclasses import replace

import numpy as np

from weibull_core.life.analysis import B_LIVES, LifeAnalysis
from weibull_core.life.fitting import Recipe
from weibull_core.life.location import location_test
from weibull_core.life.ranks import plotting_points
from weibull_core.life.replacement import CostCurve, replacement
from weibull_core.studies.life import divide
from weibull_core.text import Text
from xlwings_addin.functions import convert
from xlwings_addin.functions.declare import worksheet_function
from xlwings_addin.functions.life_arguments import (
    AT,
    CONFIDENCE,
    COSTS,
    CURVE,
    DATA,
    ENTRY,
    MODEL,
    ONE_SIDED,
    SHAPE,
    UPPER,
    choice,
    curve_of,
    data_of,
    level_of,
    sound_fit,
    table_of,
    time_of,
)
from xlwings_addin.layout.elements import Rows
from xlwings_addin.pages.life.groups import groups_table
from xlwings_addin.pages.life.replacement import figures
from xlwings_addin.pages.life.report import estimates, ranks_table
from xlwings_addin.pages.life.template import LIFE


@worksheet_function(
    Text(
        "Fits life data and gives a table of the model's parameters, r and the log-likelihood.",
        "Passt ein Modell an Lebensdauerdaten an und liefert Parameter, r und Log-Likelihood.",
    ),
    **DATA,
    model=MODEL,
    method=Text("mle (default), y_on_x or x_on_y.", "mle (Vorgabe), y_on_x oder x_on_y."),
    upper=UPPER,
    shape=SHAPE,
    entry=ENTRY,
)
def weibull_fit(
    times: Rows,
    status: Rows | None = None,
    counts: Rows | None = None,
    model: Rows | None = None,
    method: Rows | None = None,
    upper: Rows | None = None,
    shape: Rows | None = None,
    entry: Rows | None = None,
) -> Rows:
    recipe = Recipe(choice("model", model), choice("method", method), choice("shape", shape))
    fit = sound_fit(data_of(times, status, counts, upper=upper, entry=entry), recipe)
    rows = [*fit.parameters.items(), ("r", fit.r), ("loglik", fit.loglik)]
    return convert.with_warnings(rows, fit.warnings)


@worksheet_function(
    Text(
        "The share failed by a time or distance.", "Der Anteil, der bis zu einer Laufzeit ausfällt."
    ),
    km=Text(
        "The time or distance: one value or a range.", "Die Laufzeit: ein Wert oder ein Bereich."
    ),
    **CURVE,
)
def weibull_probability(
    km: Rows, shape: Rows, char_life: Rows | None = None, location: Rows | None = None
) -> Rows:
    return convert.spill(
        curve_of(shape, char_life, location).probability(convert.not_negative(km, "km"))
    )


@worksheet_function(
    Text(
        "The time or distance by which a share has failed: 0.1 gives B10.",
        "Die Laufzeit, bis zu der ein Anteil ausfällt: 0,1 ergibt B10.",
    ),
    probability=Text(
        "The share failed: one value or a range.", "Der Ausfallanteil: ein Wert oder ein Bereich."
    ),
    **CURVE,
)
def weibull_life(
    probability: Rows, shape: Rows, char_life: Rows | None = None, location: Rows | None = None
) -> Rows:
    shares = convert.probabilities(probability, "probability")
    return convert.spill(curve_of(shape, char_life, location).life(shares))


@worksheet_function(
    Text(
        "The failure-free time t0, with r and the F-test against the line without t0.",
        "Die ausfallfreie Zeit t0 mit r und dem F-Test gegen die Gerade ohne t0.",
    ),
    **DATA,
    method=Text("correlation (default) or dubey.", "correlation (Vorgabe) oder dubey."),
    negative=Text("TRUE allows a negative t0.", "WAHR lässt ein negatives t0 zu."),
)
def weibull_t0(
    times: Rows,
    status: Rows | None = None,
    counts: Rows | None = None,
    method: Rows | None = None,
    negative: Rows | None = None,
) -> Rows:
    recipe = Recipe(
        "weibull3", "y_on_x", None, choice("t0_method", method), choice("negative_t0", negative)
    )
    fit = sound_fit(data_of(times, status, counts), recipe)
    test = location_test(fit.sample.points, fit.location or 0.0)
    return convert.with_warnings(list(vars(test).items()), fit.warnings)


@worksheet_function(
    Text(
        "Each failure's Johnson rank and plotting position, with beta-binomial bounds.",
        "Rang nach Johnson und Lage jedes Ausfalls, mit beta-binomialen Grenzen.",
    ),
    **DATA,
    positions=Text("benard (default), mean or median.", "benard (Vorgabe), mean oder median."),
    confidence=CONFIDENCE,
    one_sided=ONE_SIDED,
)
def weibull_ranks(
    times: Rows,
    status: Rows | None = None,
    counts: Rows | None = None,
    positions: Rows | None = None,
    confidence: Rows | None = None,
    one_sided: Rows | None = None,
) -> Rows:
    points = plotting_points(data_of(times, status, counts), choice("positions", positions))
    return ranks_table(points, level_of(confidence, one_sided))


@worksheet_function(
    Text(
        "Maximum-likelihood estimates with bounds: the share failed, B-lives and parameters.",
        "Maximum-Likelihood-Schätzwerte mit Grenzen: Ausfallanteil, B-Lebensdauern und Parameter.",
    ),
    **DATA,
    km=AT,
    probability=Text(
        "The shares of the B-lives. Empty: 1, 10 and 50 %.",
        "Die Anteile der B-Lebensdauern. Leer: 1, 10 und 50 %.",
    ),
    confidence=CONFIDENCE,
    bounds=Text("likelihood_ratio (default) or wald.", "likelihood_ratio (Vorgabe) oder wald."),
    model=MODEL,
    upper=UPPER,
    shape=SHAPE,
    entry=ENTRY,
    one_sided=ONE_SIDED,
)
def weibull_bounds(
    times: Rows,
    status: Rows | None = None,
    counts: Rows | None = None,
    km: Rows | None = None,
    probability: Rows | None = None,
    confidence: Rows | None = None,
    bounds: Rows | None = None,
    model: Rows | None = None,
    upper: Rows | None = None,
    shape: Rows | None = None,
    entry: Rows | None = None,
    one_sided: Rows | None = None,
) -> Rows:
    recipe = Recipe(choice("model", model), shape=choice("shape", shape))
    fit = sound_fit(data_of(times, status, counts, upper=upper, entry=entry), recipe)
    result = LifeAnalysis.of(
        fit, time_of(km), choice("bounds", bounds), level_of(confidence, one_sided)
    )
    shares = convert.probabilities(probability, "probability") if probability else np.array(B_LIVES)
    return convert.with_warnings(
        estimates(result, tuple(shares[~np.isnan(shares)])), result.warnings
    )


@worksheet_function(Text("The mean life.", "Die mittlere Lebensdauer."), **CURVE)
def weibull_mean(shape: Rows, char_life: Rows | None = None, location: Rows | None = None) -> Rows:
    return convert.spill(curve_of(shape, char_life, location).mean())


@worksheet_function(
    Text(
        "The failures expected in the next period among the running units, with a prediction "
        "interval.",
        "Die im nächsten Zeitraum erwarteten Ausfälle unter den laufenden Einheiten, mit "
        "Vorhersageintervall.",
    ),
    period=Text("How much further each unit runs.", "Wie viel jede Einheit weiterläuft."),
    **DATA,
    confidence=CONFIDENCE,
    model=MODEL,
    upper=UPPER,
    shape=SHAPE,
    entry=ENTRY,
    one_sided=ONE_SIDED,
)
def weibull_next(
    period: Rows,
    times: Rows,
    status: Rows | None = None,
    counts: Rows | None = None,
    confidence: Rows | None = None,
    model: Rows | None = None,
    upper: Rows | None = None,
    shape: Rows | None = None,
    entry: Rows | None = None,
    one_sided: Rows | None = None,
) -> Rows:
    recipe = Recipe(choice("model", model), shape=choice("shape", shape))
    fit = sound_fit(data_of(times, status, counts, upper=upper, entry=entry), recipe)
    ahead = fit.next_failures(convert.number(period, "period"), level_of(confidence, one_sided))
    rows = [(key, float(getattr(ahead, key))) for key in ("expected", "lower", "upper", "running")]
    return convert.with_warnings(rows, fit.warnings)


@worksheet_function(
    Text(
        "A Weibull line for each group or failure mode, and whether slopes and lives differ.",
        "Eine Weibull-Gerade je Gruppe oder Ausfallart, und ob sich Steigungen und Lebensdauern "
        "unterscheiden.",
    ),
    groups=Text("Each row's group or failure mode.", "Die Gruppe oder Ausfallart jeder Zeile."),
    **DATA,
    modes=Text("TRUE if the names are failure modes.", "WAHR, wenn die Namen Ausfallarten sind."),
    km=AT,
    confidence=CONFIDENCE,
    upper=UPPER,
    entry=ENTRY,
    one_sided=ONE_SIDED,
)
def weibull_groups(
    groups: Rows,
    times: Rows,
    status: Rows | None = None,
    counts: Rows | None = None,
    modes: Rows | None = None,
    km: Rows | None = None,
    confidence: Rows | None = None,
    upper: Rows | None = None,
    entry: Rows | None = None,
    one_sided: Rows | None = None,
) -> Rows:
    key = "mode" if convert.setting(_MODES, modes) else "group"
    table = table_of(times, status, counts, upper=upper, entry=entry, **{key: groups})
    result = divide(
        table, key, Recipe(), at=time_of(km), confidence=level_of(confidence, one_sided)
    )
    rows: Rows = [*groups_table(result), [result.verdict]]
    return convert.with_warnings(rows, (*result.warnings, *table.notices))


@worksheet_function(
    Text(
        "The best interval for planned replacement from life data, with its cost per km, its "
        "saving and their bounds. ∞: replacing never pays.",
        "Das beste Intervall für den geplanten Tausch aus Lebensdauerdaten, mit Kosten je km, "
        "Ersparnis und deren Grenzen. ∞: Tauschen lohnt nie.",
    ),
    **COSTS,
    **DATA,
    confidence=CONFIDENCE,
    model=MODEL,
    upper=UPPER,
    shape=SHAPE,
    entry=ENTRY,
    one_sided=ONE_SIDED,
)
def weibull_replacement(
    cost_planned: Rows,
    cost_failure: Rows,
    times: Rows,
    status: Rows | None = None,
    counts: Rows | None = None,
    confidence: Rows | None = None,
    model: Rows | None = None,
    upper: Rows | None = None,
    shape: Rows | None = None,
    entry: Rows | None = None,
    one_sided: Rows | None = None,
) -> Rows:
    recipe = Recipe(choice("model", model), shape=choice("shape", shape))
    fit = sound_fit(data_of(times, status, counts, upper=upper, entry=entry), recipe)
    costs = choice("cost_planned", cost_planned), choice("cost_failure", cost_failure)
    result = replacement(fit, *costs, level_of(confidence, one_sided))
    return convert.with_warnings(figures(result), (*fit.warnings, *result.warnings))


@worksheet_function(
    Text(
        "The best interval for planned replacement under a known curve, its cost per km and its "
        "saving. ∞: replacing never pays.",
        "Das beste Intervall für den geplanten Tausch bei bekannter Kurve, seine Kosten je km und "
        "die Ersparnis. ∞: Tauschen lohnt nie.",
    ),
    **COSTS,
    **CURVE,
)
def weibull_interval(
    cost_planned: Rows,
    cost_failure: Rows,
    shape: Rows,
    char_life: Rows | None = None,
    location: Rows | None = None,
) -> Rows:
    costs = choice("cost_planned", cost_planned), choice("cost_failure", cost_failure)
    return [CostCurve.of(curve_of(shape, char_life, location), *costs).optimum]


_MODES = replace(LIFE.setting("negative_suspended"), key="modes")  # any yes or no
