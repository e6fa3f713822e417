"""Does a job (see job.ts) from a JSON file with SymPy's sparse polynomial rings, which are its fastest form."""

import json
import re
import sys
import time
from functools import lru_cache

from sympy import ZZ, ring

with open(sys.argv[1]) as file:
    job = json.load(file)
R = ring(job["names"], ZZ)[0]


def parse(text):
    terms = {}
    for sign, digits, rest in re.findall(r"([-+]?)(?=\w)(\d*)([^-+]*)", text):
        exponents = [0] * R.ngens
        for index, exponent in re.findall(r"x(\d+)\^?(\d*)", rest):
            exponents[int(index) - 1] = int(exponent or 1)
        terms[tuple(exponents)] = int(sign + (digits or "1"))
    return R.from_dict(terms)


def determinant(m):
    @lru_cache(maxsize=None)
    def minor(columns):
        total = R.zero if columns else R.one
        for k, j in enumerate(columns):
            entry = m[len(columns) - 1][j]
            if entry:
                total += (entry if (len(columns) - k) % 2 else -entry) * minor(columns[:k] + columns[k + 1 :])
        return total

    return minor(tuple(range(len(m))))


def work(kind, matrices):
    first, *others = map(determinant, matrices)
    if kind == "gcd":
        return [first.gcd(others[0])]
    if kind == "quotient":
        return first.cofactors(sum(others))[1:]
    return [first] if kind == "determinant" else [p for p, _ in first.factor_list()[1]]


def value(p):
    total = 0
    for exponents, term in p.items():
        for v, exponent in enumerate(exponents):
            term *= (v + 2) ** exponent
        total += term
    return total


parsed = [[[parse(text) for text in row] for row in m] for m in job["matrices"]]
begin = time.perf_counter()
for _ in range(job["most"]):
    start = time.perf_counter()
    results = work(job["kind"], parsed)
    print("seconds", time.perf_counter() - start, flush=True)
    if time.perf_counter() - begin > job["seconds"]:
        break
print("answer", sum(map(len, results)), sum(value(p) ** 2 for p in results))
