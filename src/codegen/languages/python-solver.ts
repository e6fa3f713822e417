import { PIECE_SETTINGS, sizeOfTime, SOLVER_WORDS } from "../pieces/settings.ts";
import type { Program } from "../program/program.ts";
import { partsFor } from "./language.ts";

const { rtol, switchedRtol, floor, risingTime, leadIn, risingFloor, coarseFloor } = PIECE_SETTINGS;
const { mostCalls, mostCoarseCalls, mostFlips, longestCascade, samples, searchMargin } = PIECE_SETTINGS;

const search = (origin: number): string => `

def _first_change(start, stop, y, p):
    """The first time at which one of forcing_signs changes, or else stop."""
    margin = ${searchMargin} * ${sizeOfTime("stop", origin)}
    if stop - start < 4 * margin:
        return stop
    grid = np.linspace(start + margin, stop - margin, ${samples + 1})
    signs = forcing_signs(grid[0], y, p)
    for low, high in zip(grid, grid[1:]):
        found = forcing_signs(high, y, p)
        if np.any(signs * found < 0):
            while low < (low + high) / 2 < high:
                middle = (low + high) / 2
                low, high = (low, middle) if np.any(signs * forcing_signs(middle, y, p) < 0) else (middle, high)
            return high
        signs = np.where(signs == 0, found, signs)
    return stop
`;

const CONDITIONS = `

def _make_changes(t, y, p, held, last):
    """${SOLVER_WORDS.conditions}"""
    due = []
    for _ in range(${longestCascade}):
        holding = conditions_hold(t, y, np.append(p, last))
        due, held = [*due, *np.flatnonzero(holding > held)], holding
        if not due:
            return y, p, held
        y, p = np.split(after_condition(t, y, np.append(p, due.pop(0) + 1)), [len(y)])
    raise RuntimeError(f"${SOLVER_WORDS.cascade} {t:g}")
`;

/** The loop over pieces that pieces/routines.ts describes, on SciPy's solve_ivp. */
export function pythonSolver(program: Program): string {
  const part = partsFor(program);
  const origin = program.start;
  const tolerance = part("pieceLasts", `${switchedRtol}`, `${rtol}`);
  const changesAt = (margin: string): string =>
    part("afterCondition", `\n${margin}y, p, held = _make_changes(t, y, p, held, times[-1])`);
  const rhs = part("pieceRhs", "piece_rhs", "rhs");
  return `${part("forcingSigns", search(origin))}${part("afterCondition", CONDITIONS)}

def _solve_piece(start, end, y, q, times, options, most_calls):
    """The rows at the times, the time reached and the state there. The piece counts time from its start."""
    from scipy.integrate import solve_ivp

    calls = iter(range(most_calls))

    def slope(s, y):
        if next(calls, None) is None:
            raise RuntimeError(f"the solver takes too many steps near time {start + s:g}")
        return ${rhs}(start + s, y, q)

    options = {"method": "LSODA", "rtol": ${tolerance}, **options}
    if options["method"] in ("LSODA", "Radau", "BDF"):
        # Under a root a state near 0 has no finite derivative, and the method needs only a rough one.
        given = options.get("jac", lambda t, y, p: np.nan_to_num(jacobian(t, y, p), posinf=0.0, neginf=0.0))
        options["jac"] = (lambda s, y: given(start + s, y, q[: len(parameters)])) if callable(given) else given
    if options.get("first_step"):
        options["first_step"] = min(options["first_step"], end - start)${part(
          "pieceLasts",
          `
    options["events"] = lambda s, y: piece_lasts(start + s, y, q)
    options["events"].terminal = True`,
        )}
    grid, place = np.unique(np.append(times, end) - start, return_inverse=True)
    result = solve_ivp(slope, (0.0, end - start), y, t_eval=grid, **options)
    found = np.reshape(result.y, (len(y), -1)).T
    if not result.success or not np.all(np.isfinite(found)):
        raise RuntimeError(f"the solver could not go from time {start:g} to {end:g}")
    rows = found[place[:-1][place[:-1] < len(found)]]${part(
      "pieceLasts",
      `
    if result.status == 1:
        return rows, min(start + result.t_events[0][0], end), result.y_events[0][0]`,
    )}
    return rows, end, found[-1]


def solve(times, p=defaults, y0=None, **options):
    """A row of states for each of the ascending times, starting from time ${origin}. Options go to solve_ivp.

    ${SOLVER_WORDS.digits}
    """
    import warnings

    times, p = np.asarray(times, float), np.asarray(p, float)
    if p.shape != (len(parameters),):
        raise ValueError(f"p needs {len(parameters)} values, in the order of parameters")
    y = initial_state(p) if y0 is None else np.asarray(y0, float)
    if y.shape != (len(states),):
        raise ValueError(f"y0 needs {len(states)} values, in the order of states")
    if times.ndim != 1 or len(times) == 0 or not np.all(np.isfinite(times)) or np.any(np.diff(times, prepend=${origin}) < 0):
        raise ValueError("${SOLVER_WORDS.times(origin)}")${part("afterCondition", `\n    held = held_before(${origin}, y, p)`)}${part(
          "stops",
          `
    for stop in sorted({t for t in stops(p) if t <= ${origin}}):
        y, p = np.split(after_stop(stop, y, p), [len(y)])`,
        )}
    rows, t, flips, lead_in = np.empty((len(times), len(y))), float(${origin}), 0, False${changesAt("    ")}
    while t < times[-1]:
        stop = next_landmark(t, y, np.append(p, times[-1]))${part("forcingSigns", "\n        stop = _first_change(t, stop, y, p)")}
        q = np.append(p, stop)${part("beginPiece", "\n        q = np.append(q, begin_piece(t, y, q))")}
        slope, scale = ${rhs}(t, y, q), max(abs(y)) or 1.0
        if not np.all(np.isfinite(slope)):
            raise RuntimeError(f"${SOLVER_WORDS.notFinite} {t:g}")
        # ${SOLVER_WORDS.leadIn}
        rising = abs(y) <= ${risingTime} * (stop - t) * abs(slope)
        lead_in = not lead_in and rising.any() and t + ${leadIn} * (stop - t) > t
        end = t + ${leadIn} * (stop - t) if lead_in else stop
        inside = np.flatnonzero((times >= t) & (times < end))
        piece = (t, end, y, q, times[inside])
        if "atol" not in options:
            floors = np.where(rising, max(${risingFloor} * scale, ${floor}), ${floor})
            try:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore")
                    found, t, y = _solve_piece(*piece, {**options, "atol": floors}, ${mostCalls})
            except RuntimeError:
                options["atol"] = ${coarseFloor} * scale
                warnings.warn(f"${SOLVER_WORDS.coarse} {t:g}")
        if "atol" in options:
            found, t, y = _solve_piece(*piece, options, ${mostCoarseCalls})
        rows[inside[: len(found)]] = found
        flips = 0 if t == stop else flips + 1
        if flips > ${mostFlips}:
            raise RuntimeError(f"${SOLVER_WORDS.flips} {t:g}")${part(
              "stops",
              `
        if t == stop:
            y, p = np.split(after_stop(t, y, p), [len(y)])`,
            )}${changesAt("        ")}
    rows[times >= t] = y
    return rows`;
}
