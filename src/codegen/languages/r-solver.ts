import { PIECE_SETTINGS, sizeOfTime, SOLVER_WORDS } from "../pieces/settings.ts";
import type { Program } from "../program/program.ts";
import { partsFor } from "./language.ts";

const { rtol, switchedRtol, floor, risingTime, leadIn, risingFloor, coarseFloor } = PIECE_SETTINGS;
const { mostCalls, mostCoarseCalls, mostFlips, longestCascade, samples, searchMargin } = PIECE_SETTINGS;

const search = (origin: number): string => `
# The first time at which one of forcing_signs changes, or else the end.
first_change <- function(start, end, y, p) {
  margin <- ${searchMargin} * ${sizeOfTime("end", origin)}
  if (end - start < 4 * margin) return(end)
  grid <- seq(start + margin, end - margin, length.out = ${samples + 1})
  signs <- forcing_signs(grid[1], y, p)
  for (k in 1:${samples}) {
    low <- grid[k]
    high <- grid[k + 1]
    found <- forcing_signs(high, y, p)
    if (any(signs * found < 0)) repeat {
      middle <- (low + high) / 2
      if (middle <= low || middle >= high) return(high)
      if (any(signs * forcing_signs(middle, y, p) < 0)) high <- middle else low <- middle
    }
    signs <- ifelse(signs == 0, found, signs)
  }
  end
}
`;

const CONDITIONS = `
# ${SOLVER_WORDS.conditions}
make_changes <- function(t, y, p, held, last) {
  due <- integer(0)
  for (round in 1:${longestCascade}) {
    holding <- conditions_hold(t, y, c(p, last))
    due <- c(due, which(holding > held))
    held <- holding
    if (length(due) == 0) return(list(y = y, p = p, held = held))
    both <- after_condition(t, y, c(p, due[1]))
    due <- due[-1]
    y <- both[seq_along(y)]
    p <- both[-seq_along(y)]
  }
  stop("${SOLVER_WORDS.cascade} ", t)
}
`;

/** The loop over pieces that pieces/routines.ts describes, on deSolve's lsoda. */
export function rSolver(program: Program): string {
  const part = partsFor(program);
  const origin = program.start;
  const tolerance = part("pieceLasts", `${switchedRtol}`, `${rtol}`);
  const slopeAt = (time: string): string => part("pieceRhs", `piece_rhs(${time}, y, q)`, `rhs(${time}, y, q)[[1]]`);
  const afterConditions = [
    "made <- make_changes(t, y, p, held, max(times))",
    "y <- made$y",
    "p <- made$p",
    "held <- made$held",
  ];
  const changesAt = (margin: string): string => part("afterCondition", ["", ...afterConditions].join(`\n${margin}`));
  const changeAt = (time: string, margin: string): string =>
    [`both <- after_stop(${time}, y, p)`, "y <- both[seq_along(y)]", "p <- both[-seq_along(y)]"].join(`\n${margin}`);
  return `${part("forcingSigns", search(origin))}${part("afterCondition", CONDITIONS)}
# The rows at the times, the time reached and the state there. The piece counts time from its start.
solve_piece <- function(start, end, y, q, times, most_calls, ...) {
  calls <- 0
  slope <- function(s, y, q) {
    calls <<- calls + 1
    if (calls > most_calls) stop("the solver takes too many steps near time ", start + s)
    list(${slopeAt("start + s")})
  }
  # Under a root a state near 0 has no finite derivative, and the method needs only a rough one.
  slopes <- function(s, y, q) {
    found <- suppressWarnings(jacobian(start + s, y, q))
    replace(found, !is.finite(found), 0)
  }
  grid <- unique(c(start, times, end) - start)
  found <- deSolve::lsoda(y, grid, slope, q, jacfunc = slopes,${part(
    "pieceLasts",
    `
                          rootfunc = function(s, y, q) piece_lasts(start + s, y, q),`,
  )}
                          jactype = "fullusr", tcrit = max(grid), maxsteps = most_calls, ...)
  last <- unname(found[nrow(found), ])
  if (attr(found, "istate")[1] < 0 || !all(is.finite(found))) stop("the solver could not go from time ", start, " to ", end)
  reached <- if (attr(found, "istate")[1] == 3) min(start + last[1], end) else end
  list(rows = found[match(times[times < reached] - start, grid), -1, drop = FALSE], t = reached, y = last[-1])
}

# A data frame of the states at the ascending times, starting from time ${origin}. Further arguments go to lsoda.
# ${SOLVER_WORDS.digits}
solve_model <- function(times, p = defaults, y = initial_state(p), rtol = ${tolerance}, atol = NULL, ...) {
  loadNamespace("deSolve")
  p <- unname(in_order(p, parameters, defaults))
  if (length(p) != length(parameters)) stop("p needs names, or ", length(parameters), " values in the order of parameters")
  y <- unname(in_order(y, states, initial_state(p)))
  if (length(y) != length(states)) stop("y needs names, or ", length(states), " values in the order of states")
  if (length(times) == 0 || !all(is.finite(times)) || is.unsorted(c(${origin}, times))) stop("${SOLVER_WORDS.times(origin)}")${part("afterCondition", `\n  held <- held_before(${origin}, y, p)`)}${part(
    "stops",
    `
  for (t in Filter(function(t) t <= ${origin}, sort(unique(stops(p))))) {
    ${changeAt("t", "    ")}
  }`,
  )}
  rows <- matrix(NA_real_, length(times), length(y))
  t <- ${origin}${changesAt("  ")}
  flips <- 0
  lead_in <- FALSE
  while (t < max(times)) {
    due <- next_landmark(t, y, c(p, max(times)))${part("forcingSigns", "\n    due <- first_change(t, due, y, p)")}
    q <- c(p, due)${part("beginPiece", "\n    q <- c(q, begin_piece(t, y, q))")}
    slope <- ${slopeAt("t")}
    if (!all(is.finite(slope))) stop("${SOLVER_WORDS.notFinite} ", t)
    scale <- if (any(y != 0)) max(abs(y)) else 1
    # ${SOLVER_WORDS.leadIn}
    rising <- abs(y) <= ${risingTime} * (due - t) * abs(slope)
    lead_in <- !lead_in && any(rising) && t + ${leadIn} * (due - t) > t
    end <- if (lead_in) t + ${leadIn} * (due - t) else due
    inside <- which(times >= t & times < end)
    run <- function(atol, most_calls) solve_piece(t, end, y, q, times[inside], most_calls, rtol = rtol, atol = atol, ...)
    if (is.null(atol)) {
      floors <- ifelse(rising, max(${risingFloor} * scale, ${floor}), ${floor})
      utils::capture.output(piece <- try(suppressWarnings(run(floors, ${mostCalls})), silent = TRUE))
      if (inherits(piece, "try-error")) {
        atol <- ${coarseFloor} * scale
        warning("${SOLVER_WORDS.coarse} ", t)
      }
    }
    if (!is.null(atol)) piece <- run(atol, ${mostCoarseCalls})
    rows[inside[seq_len(nrow(piece$rows))], ] <- piece$rows
    t <- piece$t
    y <- piece$y
    flips <- if (t == due) 0 else flips + 1
    if (flips > ${mostFlips}) stop("${SOLVER_WORDS.flips} ", t)${part(
      "stops",
      `
    if (t == due) {
      ${changeAt("t", "      ")}
    }`,
    )}${changesAt("    ")}
  }
  rows[times >= t, ] <- rep(y, each = sum(times >= t))
  setNames(data.frame(times, rows), c("t", states))
}`;
}
