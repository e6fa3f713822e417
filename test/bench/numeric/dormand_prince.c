// The method of src/runtime/steppers/dormand-prince.ts, with the same controller and dense output, and nothing else.
// problem.h gives the constants in capitals, start, times, and rhs.
#include <math.h>
#include <stdio.h>
#include <time.h>

static int run;

#include "problem.h"

#define EACH _Pragma("GCC unroll 32") for (int i = 0; i < N; i++)

static double rows[ROWS][N];

// The controller's powers of the error, by the leading bits of its square.
enum { FIRST_PLACE = (127 - 64) * 16, PLACES = 96 * 16 };
typedef union {
  float value;
  int bits;
} Float;
static double growths[PLACES], dampings[PLACES];

static void fill_tables(void) {
  for (int place = 0; place < PLACES; place++) {
    const Float square = {.bits = ((FIRST_PLACE + place) << 19) + (1 << 18)};
    const double sixteenth = pow(square.value, 1.0 / 32);
    growths[place] = 0.9 / (sixteenth * sixteenth * sixteenth);
    dampings[place] = sqrt(fmax(sixteenth, 0.5));
  }
}

__attribute__((noinline)) static void solve(void) {
  double y[N], u[N], k1[N], k2[N], k3[N], k4[N], k5[N], k6[N], k7[N];
  double t = 0, h = 0.01, damping = 0.9, most = 10;
  const double until = times[ROWS - 1];
  int row = 0;
  EACH y[i] = start[i];
  rhs(t, y, k1);
  while (t < until) {
    const double end = t + 1.01 * h >= until ? until : t + h;
    h = end - t;
    EACH u[i] = y[i] + (h * 0.2 * k1[i]);
    rhs(t + 0.2 * h, u, k2);
    EACH u[i] = y[i] + (h * (3.0 / 40) * k1[i] + h * (9.0 / 40) * k2[i]);
    rhs(t + 0.3 * h, u, k3);
    EACH u[i] = y[i] + (h * (44.0 / 45) * k1[i] - h * (56.0 / 15) * k2[i] + h * (32.0 / 9) * k3[i]);
    rhs(t + 0.8 * h, u, k4);
    EACH u[i] = y[i] + (h * (19372.0 / 6561) * k1[i] - h * (25360.0 / 2187) * k2[i] + h * (64448.0 / 6561) * k3[i]
                        - h * (212.0 / 729) * k4[i]);
    rhs(t + 8.0 / 9 * h, u, k5);
    EACH u[i] = y[i] + (h * (9017.0 / 3168) * k1[i] - h * (355.0 / 33) * k2[i] + h * (46732.0 / 5247) * k3[i]
                        + h * (49.0 / 176) * k4[i] - h * (5103.0 / 18656) * k5[i]);
    rhs(end, u, k6);
    EACH u[i] = y[i] + (h * (35.0 / 384) * k1[i] + h * (500.0 / 1113) * k3[i] + h * (125.0 / 192) * k4[i]
                        - h * (2187.0 / 6784) * k5[i] + h * (11.0 / 84) * k6[i]);
    rhs(end, u, k7);
    double error = 0;
    EACH {
      const double e = (h * (71.0 / 57600) * k1[i] - h * (71.0 / 16695) * k3[i] + h * (71.0 / 1920) * k4[i]
                        - h * (17253.0 / 339200) * k5[i] + h * (22.0 / 525) * k6[i] - h * (1.0 / 40) * k7[i]) /
                       (TOLERANCE + TOLERANCE / 2 * (fabs(y[i]) + fabs(u[i])));
      error += e * e;
    }
    const int accepted = error <= 1;
    const Float square = {.value = error};
    const int leading = ((square.bits & 0x7fffffff) >> 19) - FIRST_PLACE;
    const int place = leading < 0 ? 0 : leading < PLACES ? leading : PLACES - 1;
    const double factor = (accepted ? damping : 1) * growths[place];
    if (accepted) {
      for (; times[row] < end; row++) {
        const double x = (times[row] - t) / h;
        EACH {
          const double rise = u[i] - y[i];
          const double d = h * (-12715105075.0 / 11282082432 * k1[i] + 87487479700.0 / 32700410799 * k3[i] -
                                10690763975.0 / 1880347072 * k4[i] + 701980252875.0 / 199316789632 * k5[i] -
                                1453857185.0 / 822651844 * k6[i] + 69997945.0 / 29380423 * k7[i]);
          rows[row][i] = y[i] + x * (h * k1[i] + x * (3 * rise - h * (2 * k1[i] + k7[i]) + d +
                                                      x * (h * (k1[i] + k7[i]) - 2 * rise - 2 * d + x * d)));
        }
      }
      EACH y[i] = u[i], k1[i] = k7[i];
      t = end;
      damping = dampings[place];
    }
    h *= factor > most ? most : factor > 0.2 ? factor : 0.2;
    most = accepted ? 10 : 1;
  }
  EACH rows[row][i] = y[i];
}

static double now(void) {
  struct timespec clock;
  clock_gettime(CLOCK_MONOTONIC, &clock);
  return clock.tv_sec + 1e-9 * clock.tv_nsec;
}

int main(void) {
  fill_tables();
  const double deadline = now() + SECONDS;
  for (int repetition = 0; repetition < REPETITIONS && now() < deadline; repetition++) {
    const double before = now();
    for (run = 0; run < RUNS; run++) solve();
    printf("seconds %g\n", (now() - before) / RUNS);
  }
  printf("answer");
  for (int i = 0; i < N; i++) printf(" %.17g", rows[ROWS - 1][i]);
  puts("");
}
