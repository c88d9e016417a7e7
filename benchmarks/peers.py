"""Censored Weibull fits against the reliability and surpyval packages, in CPU time.

python -m pip install -e ".[benchmark]"
OPENBLAS_NUM_THREADS=1 python -m benchmarks.peers [MOST UNITS]
"""

import sys
import time
import warnings
from collections.abc import Callable, Iterator

import numpy as np
import surpyval
from reliability.Fitters import Fit_Weibull_2P

import weibull_core as wc
from benchmarks.markdown import print_table
from weibull_core.life.curves import Weibull


def timed(fit: Callable[[], Weibull], repeats: int) -> tuple[float, Weibull]:
    runs = []
    for _ in range(repeats):
        start, curve = time.process_time(), fit()
        runs.append((time.process_time() - start, curve))
    return min(runs, key=lambda run: run[0])


def compare(units: int, model: str) -> Iterator[list[object]]:
    rng, shifted = np.random.default_rng(0), model == "weibull3"
    life = Weibull(1.8, 1000, 300 * shifted).life(rng.random(units))
    end = rng.uniform(100, 1500, units)
    t, failed = np.minimum(life, end), life <= end

    def by_surpyval() -> Weibull:
        found = surpyval.Weibull.fit(t, c=(~failed).astype(int), offset=shifted)
        return Weibull(found.params[1], found.params[0], found.gamma)

    def by_reliability() -> Weibull:
        found = Fit_Weibull_2P(
            t[failed], t[~failed], show_probability_plot=False, print_results=False
        )
        return Weibull(found.beta, found.alpha)

    ours, _ = timed(lambda: wc.fit(t, failed, model=model).curve, 3)
    best = wc.fit(t, failed, model=model)
    for name, peer in {
        "surpyval": by_surpyval,
        **({} if shifted else {"reliability": by_reliability}),
    }.items():
        seconds, curve = timed(peer, 3 if units < 10**6 else 1)
        lead = best.loglik - float(best.sample.data.log_likelihood(curve))
        yield [
            model,
            f"{units:,}",
            f"{ours:.3f} s",
            f"{name} {seconds:.2f} s",
            f"{seconds / ours:.0f}",
            f"{lead:+.0e}",
        ]


def main() -> None:
    warnings.simplefilter("ignore")
    most = int(sys.argv[1]) if sys.argv[1:] else 10**6
    cases = [(units, model) for model in ("weibull2", "weibull3") for units in (most // 10, most)]
    header = ["Model", "Units", "Ours", "Peer", "Times faster", "Our log-likelihood less theirs"]
    print_table(header, (row for case in cases for row in compare(*case)))


if __name__ == "__main__":
    main()
