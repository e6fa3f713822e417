import { argumentsOf, listed, snakeCase, type Language } from "./language.ts";

const SPECTRAL_RADIUS = `
# The basic reproduction number: the spectral radius of F V^-1.
R0 <- function(p) max(Mod(eigen(base::solve(matrix_V(p), matrix_F(p)), only.values = TRUE)$values))
`;

const SOLVE_AT_ONCE = `
  rows <- integrate_model(0, y, p, times, ...)`;

const SOLVE_IN_STAGES = `
  rows <- matrix(NA_real_, length(times), length(y))
  start <- 0
  for (end in Filter(function(t) t <= max(times), sort(unique(stops(p))))) {
    if (end > start) {
      inside <- times >= start & times < end
      found <- integrate_model(start, y, p, c(times[inside], end), ...)
      rows[inside, ] <- found[-nrow(found), ]
      y <- found[nrow(found), ]
      start <- end
    }
    both <- after_stop(end, y, p)
    y <- both[seq_along(y)]
    p <- both[-seq_along(y)]
  }
  rows[times >= start, ] <- integrate_model(start, y, p, times[times >= start], ...)`;

export const R: Language = {
  syntax: {
    number: (numeral) => numeral,
    pi: "pi",
    call: (name, args) => `${name}(${args.join(", ")})`,
    power: (base, exponent) => `${base}^${exponent}`,
    choose: (condition, then, otherwise) => `(if (isTRUE(${condition})) ${then} else ${otherwise})`,
    operators: { and: "&&", or: "||", not: "!" },
    element: (array, index) => `${array}[[${index + 1}]]`,
    declare: (name, value) => `${name} <- ${value}`,
  },
  comment: "#",
  notANumber: "NA",
  quote: (name) => `"${name}"`,
  assign: (shape, row, column, value) =>
    `out${["", `[${row + 1}]`, `[${row + 1}, ${column + 1}]`][shape.length]} <- ${value}`,
  define: (
    routine,
    body,
  ) => `# ${routine.summary}${routine.name === "rhs" ? " It comes in a list, as deSolve expects." : ""}
${snakeCase(routine.name)} <- function(${argumentsOf(routine)}) {
  out <- ${["0", `numeric(${routine.shape[0]})`, `matrix(0, ${routine.shape.join(", ")})`][routine.shape.length]}
${body && `${body}\n`}  ${routine.name === "rhs" ? "list(out)" : "out"}
}`,
  file: ({ header, states, parameters, defaults, functions, has }) => `${header}

states <- c(${listed(states)})
parameters <- as.character(c(${listed(parameters)}))
defaults <- setNames(as.numeric(c(${listed(defaults)})), parameters)

${functions}
${has("matrixF") ? SPECTRAL_RADIUS : ""}
# The rows from one call of deSolve.
integrate_model <- function(start, y, p, times, rtol = 1e-9, atol = 1e-14 * max(abs(y), all(y == 0)), ...) {
  grid <- unique(c(start, times))
  if (length(grid) == 1) return(matrix(y, length(times), length(y), byrow = TRUE))
  found <- deSolve::lsoda(y, grid, rhs, p, rtol = rtol, atol = atol, jacfunc = jacobian, jactype = "fullusr",
                          tcrit = max(grid), maxsteps = 1e6, ...)
  if (attr(found, "istate")[1] < 0) stop("lsoda could not reach time ", max(grid))
  unname(found[match(times, grid), -1, drop = FALSE])
}

# A data frame of the states at the ascending times, starting from time 0. Further arguments go to lsoda.
solve_model <- function(times, p = defaults, y = initial_state(p), ...) {${has("stops") ? SOLVE_IN_STAGES : SOLVE_AT_ONCE}
  setNames(data.frame(times, rows), c("t", states))
}`,
};
