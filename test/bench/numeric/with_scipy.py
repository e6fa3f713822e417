"""Times SciPy's odeint at the loosest tolerance that is as accurate as episym. See problem.ts."""
import json
import time

import numpy as np
from scipy.integrate import odeint

from equations import jacobian, rhs

with open("problem.json") as file:
    problem = json.load(file)
start, times, reference = (np.array(problem[key], float) for key in ("start", "times", "reference"))


def solve(tolerance):
    return odeint(rhs, start, times, Dfun=jacobian, tfirst=True, rtol=tolerance, atol=tolerance, mxstep=10**6)


def error(rows):
    return np.max(np.abs(rows - reference) / (1 + np.abs(reference)))


ladder = problem["ladder"]
tolerance = next((each for each in ladder if error(solve(each)) <= problem["error"]), ladder[-1])
total = 0
for _ in range(problem["most"]):
    before = time.perf_counter()
    rows = solve(tolerance)
    seconds = time.perf_counter() - before
    print("seconds", seconds, flush=True)
    total += seconds
    if total > problem["seconds"]:
        break
print("answer", *rows[-1])
