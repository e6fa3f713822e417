import { indent } from "../javascript.ts";
import { argumentsOf, listed, snakeCase, type Language } from "./language.ts";

const SPECTRAL_RADIUS = `

def R0(p):
    """The basic reproduction number: the spectral radius of F V^-1."""
    return max(abs(np.linalg.eigvals(np.linalg.solve(matrix_V(p), matrix_F(p)))))
`;

const SOLVE_AT_ONCE = `
    return integrate(0.0, times[-1], y, p, times, options)`;

const SOLVE_IN_STAGES = `
    rows, start = np.empty((len(times), len(y))), 0.0
    for stop in sorted({t for t in stops(p) if t <= times[-1]}):
        if stop > start:
            inside = (times >= start) & (times < stop)
            found = integrate(start, stop, y, p, np.append(times[inside], stop), options)
            rows[inside], y, start = found[:-1], found[-1], stop
        y, p = np.split(after_stop(stop, y, p), [len(y)])
    rows[times >= start] = integrate(start, times[-1], y, p, times[times >= start], options)
    return rows`;

export const PYTHON: Language = {
  syntax: {
    number: (numeral) => (/^\d+$/.test(numeral) ? `${numeral}.0` : numeral),
    pi: "np.pi",
    call: (name, args) => `${["abs", "min", "max"].includes(name) ? "" : "np."}${name}(${args.join(", ")})`,
    power: (base, exponent) => `${base} ** ${exponent}`,
    choose: (condition, then, otherwise) => `(${then} if ${condition} else ${otherwise})`,
    operators: { and: "and", or: "or", not: "not " },
    element: (array, index) => `${array}[${index}]`,
    declare: (name, value) => `${name} = ${value}`,
  },
  comment: "#",
  notANumber: "np.nan",
  quote: (name) => `"${name}"`,
  assign: (shape, row, column, value) => `out${["", `[${row}]`, `[${row}, ${column}]`][shape.length]} = ${value}`,
  // A shared value is computed even where the branch that needs it is not taken, so it must not raise or warn.
  define: (routine, body) => `
@np.errstate(all="ignore")
def ${snakeCase(routine.name)}(${argumentsOf(routine)}):
    """${routine.summary}"""
    ${routine.ofState ? "t, y, p = np.float64(t), np.asarray(y, float), " : "p = "}np.asarray(p, float)
    out = ${["0.0", `np.zeros(${routine.shape[0]})`, `np.zeros((${routine.shape.join(", ")}))`][routine.shape.length]}
${body && `${indent(body)}\n`}    return out`,
  file: ({ header, states, parameters, defaults, functions, has }) => `${header}
import numpy as np

states = [${listed(states)}]
parameters = [${listed(parameters)}]
defaults = np.array([${listed(defaults)}])

${functions}
${has("matrixF") ? SPECTRAL_RADIUS : ""}

def integrate(start, end, y, p, times, options):
    """The rows from one call of solve_ivp."""
    from scipy.integrate import solve_ivp

    if end == start:
        return np.tile(y, (len(times), 1))
    options = {"method": "LSODA", "rtol": 1e-9, "atol": 1e-14 * (max(abs(y)) or 1.0), **options}
    if options["method"] in ("LSODA", "Radau", "BDF"):
        options.setdefault("jac", jacobian)
    result = solve_ivp(rhs, (start, end), y, t_eval=times, args=(p,), **options)
    if not result.success:
        raise RuntimeError(result.message)
    return result.y.T


def solve(times, p=defaults, y0=None, **options):
    """A row of states for each of the ascending times, starting from time 0. Options go to solve_ivp."""
    times = np.asarray(times, float)
    y = initial_state(p) if y0 is None else np.asarray(y0, float)${has("stops") ? SOLVE_IN_STAGES : SOLVE_AT_ONCE}`,
};
