"""Times the school's Poisson fit: odeint inside one of SciPy's optimisers, on the logarithms of the rates."""
import sys
import time

import numpy as np
from scipy.integrate import odeint
from scipy.optimize import minimize
from scipy.special import gammaln

method, seconds, *counts = sys.argv[1:]
counts = np.array(counts, float)
times = np.arange(len(counts) + 1.0)


def rhs(y, _, beta, gamma):
    infections = beta * y[0] * y[1] / 763
    return -infections, infections - gamma * y[1]


def cost(logs):
    mean = odeint(rhs, (762, 1), times, args=tuple(np.exp(logs)), rtol=1e-9, atol=1e-9)[1:, 1]
    mean = np.maximum(mean, 1e-300)
    return -np.sum(counts * np.log(mean) - mean - gammaln(counts + 1))


total = 0
while total < float(seconds):
    before = time.perf_counter()
    best = minimize(cost, np.log([1, 0.3]), method=method)
    took = time.perf_counter() - before
    print("seconds", took, flush=True)
    total += took
print("answer", -best.fun, *np.exp(best.x))
