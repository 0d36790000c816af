"""The long seeded runs: ``soak.py KIND FIRST COUNT``. It prints each fault, and then the counts."""

import sys
import time
import traceback
from collections import Counter
from pathlib import Path

import sage_klein  # noqa: F401  # starts Sage

sys.path.append(str(Path(__file__).parent.parent))  # for the oracles that all tests share

# isort: split
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from function_grid import GRID, MAX_MISSED, try_grid
from random_expressions import try_expression
from random_problems import try_problem
from random_roots import try_root
from random_sequences import MAX_MISLED, try_sequence
from random_values import try_value
from sage.parallel.decorate import parallel

KINDS = {
    "expressions": try_expression,
    "problems": try_problem,
    "roots": try_root,
    "sequences": try_sequence,
    "values": try_value,
    "grid": try_grid,
}
SECONDS = 20  # for one case, mpmath included


def outcome(kind, seed):
    try:
        alarm(SECONDS)
        return KINDS[kind](seed)
    except AlarmInterrupt:
        frames = traceback.extract_tb(sys.exc_info()[2])
        is_ours = any("sage_klein" in frame.filename for frame in frames)
        fault, text = "slow" if is_ours else "slow in an oracle", ""
    except AssertionError as error:
        fault, text = "wrong", str(error)
    except Exception:
        fault, text = "crashed", traceback.format_exc(limit=-6, chain=False)
    finally:
        cancel_alarm()
    print(f"{fault}: {kind} {seed} {text[:1500]}", flush=True)
    return Counter({fault: 1})


def main(kind, first, count):
    start = time.monotonic()
    count = min(int(count), len(GRID) - int(first)) if kind == "grid" else count
    cases = [(kind, seed) for seed in range(int(first), int(first) + int(count))]
    KINDS[kind](0)  # loads what each process would load again
    counts = Counter()
    # Each case has a process of its own, as an alarm can leave Singular broken.
    for (case, _), found in parallel(ncpus=2, timeout=2 * SECONDS)(outcome)(cases):
        if not isinstance(found, Counter):
            found = Counter({"slow" if "timed out" in found else "crashed": 1})
            print(*found, *case, flush=True)
        counts += found
    faults = {fault: counts.pop(fault, 0) for fault in ("wrong", "crashed")}
    print(f"{count} {kind} in {time.monotonic() - start:.0f} s:", {**counts, **faults})
    return (
        any(faults.values())
        or counts["missed"] > MAX_MISSED * counts["hyperexpand"]
        or counts["misled"] > MAX_MISLED * len(cases)
    )


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
