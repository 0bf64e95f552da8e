"""The process that designs one building of a batch, in the folder that `run_job` prepared."""

import json
import math
import os
import sys
import threading
import time
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

import psutil

from adapters.reports.tables import governing
from pipeline.files import design_files
from schemas.batch import Verdict
from schemas.design import Design
from schemas.errors import InputError
from schemas.quantities import priced, take_off, total
from schemas.settings import Settings


def verdict_on(design: Design) -> Verdict:
    elements = list(design.elements.values())
    quantities, rates = total(take_off(design).values()), design.settings.rates
    worst = max((check.utilisation for e in elements if (check := governing(e))), default=0.0)
    reasons = [*map(str, design.failed_building_checks)]
    reasons += [f"{e.member.id}: {e.reason}" for e in elements if e.status != "ok"]
    return Verdict(
        status="ok" if design.passes else "fails",
        message=reasons[0] if reasons else "",
        members=len(elements),
        failing=sum(element.status == "fails" for element in elements),
        not_designed=sum(element.status == "not_designed" for element in elements),
        worst_utilisation=round(worst, 3) if math.isfinite(worst) else None,
        concrete_m3=round(quantities.concrete_m3, 2),
        steel_t=round(quantities.steel_kg / 1e3, 3),
        cost=round(sum(item.cost for item in priced(quantities, rates))),
        currency=rates.currency,
    )


def _end_with(worker: int) -> None:
    # Polled, since on Windows a thread that blocks on a pipe can stall the loading of libraries.
    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(worker)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(1)
    os._exit(1)


def main(folder: Path, worker: int) -> None:
    threading.Thread(target=_end_with, args=(worker,), daemon=True).start()
    order = json.loads((folder / "order.json").read_text(encoding="utf-8"))
    os.chdir(folder / "in")
    model = Path(order["model"])
    try:
        settings = Settings.model_validate_json(order["settings"])
        verdict = verdict_on(design_files([model], settings, folder / "out", order["outputs"]))
    except InputError as error:
        named = str(error) if model.name in str(error) else f"{model.name}: {error}"
        verdict = Verdict(status="refused", message=named)
    except Exception as error:
        verdict = Verdict(status="error", message=f"{model.name}: {type(error).__name__}: {error}")
    (folder / "verdict.json").write_text(json.dumps(asdict(verdict)), encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
