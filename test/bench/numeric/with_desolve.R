# Times deSolve on SEIR in age groups, at the loosest tolerance that is as accurate as episym. See groups.ts.
source("problem.R")
n <- length(start) / 4
contacts <- matrix(contacts, n, byrow = TRUE)
reference <- matrix(reference, length(times), byrow = TRUE)
group <- seq_len(n)

rhs <- function(t, y, parameters) {
  S <- y[group]
  E <- y[n + group]
  I <- y[2 * n + group]
  R <- y[3 * n + group]
  infections <- q * S * drop(contacts %*% (I / size))
  list(c(mu * (size - S) - infections, infections - (sigma + mu) * E, sigma * E - (gamma + mu) * I, gamma * I - mu * R))
}

solve <- function(tolerance) deSolve::lsoda(start, times, rhs, NULL, rtol = tolerance, atol = tolerance)[, -1]
is_accurate <- function(tolerance) max(abs(solve(tolerance) - reference) / (1 + abs(reference))) <= error
tolerance <- Find(is_accurate, ladder, nomatch = min(ladder))

total <- 0
while (total < seconds) {
  before <- Sys.time()
  rows <- solve(tolerance)
  taken <- as.numeric(Sys.time() - before, units = "secs")
  cat("seconds", taken, "\n")
  total <- total + taken
}
cat("answer", format(rows[nrow(rows), ], digits = 15), "\n")
