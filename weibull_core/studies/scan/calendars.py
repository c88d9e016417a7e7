"""A rise is an alert only if no season, drift or campaign explains it.

Each is tested again under the calendar of all parts, and under the part's own. Both are fitted
without the last months, so that a new fault cannot pass for a season.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from weibull_core.field.fleet.selection import Selection
from weibull_core.field.timing.cohorts import Cohorts
from weibull_core.field.timing.effects import Effects
from weibull_core.field.timing.weighing import fit_effects
from weibull_core.numerics.arrays import Floats, Ints
from weibull_core.progress import counted
from weibull_core.studies.export import Export, timed
from weibull_core.studies.scan.alerts import Rise, retested
from weibull_core.studies.timeline import Timeline
from weibull_core.text import Text

_RECENT = 3  # months
_FEWEST_FOR_A_CALENDAR = 40  # claims of one part
_CLEAREST = 6  # rises of a part that are tested again


@dataclass(frozen=True)
class Calendars:
    export: Export
    selection: Selection  # that the timeline's index refers to
    timeline: Timeline
    owner: Ints
    supply: Floats

    def confirmed(
        self, rises: Mapping[int, list[Rise]]
    ) -> tuple[dict[int, Rise], dict[int, Effects]]:
        """Each part's alert, the clearest first; and the parts that a campaign accounts for."""
        alerts, campaigns = dict[int, Rise](), dict[int, Effects]()
        for part, found in counted(rises.items(), _CHECKING):
            line, found = self.timeline.subset(self.owner == part), found[:_CLEAREST]
            for effects in self._calendars(line):
                coverage = line.coverage.without_burst(effects).with_calendar(effects)
                again = retested(line.within(coverage), self.supply, [r.window for r in found])
                found = [
                    replace(new, chance=max(new.chance, old.chance))
                    for old, new in zip(found, again, strict=True)
                    if new.surprise < 1
                ]
                if not found:
                    campaigns |= {part: effects} if effects.burst else {}
                    break
            else:
                alerts[part] = min(found, key=lambda rise: rise.surprise)
        return dict(sorted(alerts.items(), key=lambda item: item[1].surprise)), campaigns

    def _calendars(self, line: Timeline) -> list[Effects]:
        if len(line) < _FEWEST_FOR_A_CALENDAR or len(line) == len(self.timeline):
            return [self._of_all]
        own = replace(self.selection, counted=self.selection.counted.subset(np.sort(line.index)))
        study = self.export.timing
        selection = own if study is self.export.study else timed(own)
        return [self._of_all, self._past(Cohorts.of(selection, study.fleet, study.delay))]

    @cached_property
    def _of_all(self) -> Effects:
        return self._past(self.export.timing.cohorts)

    def _past(self, cohorts: Cohorts) -> Effects:
        effects = self.export.effects
        recent = int(cohorts.period_at(np.array([0.5 - _RECENT]))[0])
        lag = effects.lags[int(np.bincount(effects.lag).argmax())]
        return fit_effects(cohorts.without(range(recent, cohorts.size)), lag)


_CHECKING = Text("Checking suspect part {n} of {of} …", "Prüfe auffälliges Bauteil {n} von {of} …")
