/* Gillespie's direct method for an SIR model with births and deaths, with the generator and the ziggurat
   that episym uses.
   Arguments: the population, the last time, the number of runs, and the seconds to repeat for. */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static uint32_t s[4] = {0x9e3779b9, 0x85ebca6b, 0xc2b2ae35, 1};

static inline uint32_t rotated(uint32_t x, int k) { return (x << k) | (x >> (32 - k)); }

static inline uint32_t word(void) {
  uint32_t a = s[0], b = s[1], c = s[2] ^ a, d = s[3] ^ b;
  s[0] = a ^ d, s[1] = b ^ c, s[2] = c ^ (b << 9), s[3] = rotated(d, 11);
  return rotated(b * 5, 7) * 9;
}

static inline double uniform(void) { return (word() + 0.5) * 0x1p-32; }

static double widths[257] = {8.69711747013105, 7.69711747013105};

static double exponential(void) {
  for (double tail = 0;;) {
    double scaled = uniform() * 256;
    int layer = scaled;
    double x = (scaled - layer) * widths[layer];
    if (x < widths[layer + 1]) return tail + x;
    if (layer == 0) {
      tail += widths[1];
      continue;
    }
    double bottom = exp(-widths[layer]), top = exp(-widths[layer + 1]);
    if (bottom + uniform() * (top - bottom) < exp(-x)) return tail + x;
  }
}

static double last_recovered(double n, double until) {
  const double beta = 0.5, gamma = 0.2, mu = 0.01;
  double t = 0, S = n - 20, I = 20, R = 0;
  for (;;) {
    double a0 = mu * n, a1 = a0 + beta / n * S * I, a2 = a1 + gamma * I;
    double a3 = a2 + mu * S, a4 = a3 + mu * I, a5 = a4 + mu * R;
    t += exponential() / a5;
    if (t >= until) return R;
    double pick = uniform() * a5;
    if (pick < a0) S++;
    else if (pick < a1) S--, I++;
    else if (pick < a2) I--, R++;
    else if (pick < a3) S--;
    else if (pick < a4) I--;
    else R--;
  }
}

int main(int count, char **arguments) {
  if (count != 5) return 2;
  double n = atof(arguments[1]), until = atof(arguments[2]), spent = 0, sum = 0;
  int runs = atoi(arguments[3]);
  for (int k = 2; k < 256; k++) widths[k] = -log(exp(-widths[k - 1]) + widths[0] * exp(-widths[1]) / widths[k - 1]);
  while (spent < atof(arguments[4])) {
    struct timespec from, to;
    clock_gettime(CLOCK_MONOTONIC, &from);
    sum = 0;
    for (int run = 0; run < runs; run++) sum += last_recovered(n, until);
    clock_gettime(CLOCK_MONOTONIC, &to);
    double seconds = (to.tv_sec - from.tv_sec) + 1e-9 * (to.tv_nsec - from.tv_nsec);
    printf("seconds %g\n", seconds);
    spent += seconds;
  }
  printf("answer %g\n", sum / runs);
}
