/* Does a job (see job.ts) from standard input with FLINT. Arguments: the seconds and the most times to repeat it. */
#include <flint/fmpz_mpoly.h>
#include <flint/fmpz_mpoly_factor.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define MOST 16

typedef struct {
  int size;
  fmpz_mpoly_t entries[MOST][MOST];
} Matrix;

static fmpz_mpoly_ctx_t ring;
static Matrix matrices[MOST];
static fmpz_mpoly_t results[MOST], minors[1 << MOST];
static char known[1 << MOST];

/* The minor of the first `rows` rows in a set of columns, by expansion along its last row. */
static fmpz_mpoly_struct *minor(Matrix *m, int rows, int columns) {
  fmpz_mpoly_struct *sum = minors[columns];
  if (known[columns]) return sum;
  known[columns] = 1;
  fmpz_mpoly_init(sum, ring);
  if (rows == 0) fmpz_mpoly_one(sum, ring);
  fmpz_mpoly_t product;
  fmpz_mpoly_init(product, ring);
  for (int j = m->size - 1, negative = 0; j >= 0; j--) {
    if (!(columns >> j & 1)) continue;
    if (!fmpz_mpoly_is_zero(m->entries[rows - 1][j], ring)) {
      fmpz_mpoly_mul(product, m->entries[rows - 1][j], minor(m, rows - 1, columns ^ 1 << j), ring);
      (negative ? fmpz_mpoly_sub : fmpz_mpoly_add)(sum, sum, product, ring);
    }
    negative = !negative;
  }
  fmpz_mpoly_clear(product, ring);
  return sum;
}

static void determinant(fmpz_mpoly_t result, Matrix *m) {
  fmpz_mpoly_swap(result, minor(m, m->size, (1 << m->size) - 1), ring);
  for (int set = 0; set < 1 << m->size; set++) {
    if (known[set]) fmpz_mpoly_clear(minors[set], ring);
    known[set] = 0;
  }
}

/* Fills `results`, and returns how many there are. */
static int work(const char *kind, int count) {
  if (!strcmp(kind, "gcd")) return fmpz_mpoly_gcd(results[0], matrices[0].entries[0][0], matrices[1].entries[0][0], ring);
  for (int k = 0; k < count; k++) determinant(results[k], &matrices[k]);
  if (!strcmp(kind, "determinant")) return 1;
  if (!strcmp(kind, "quotient")) {
    for (int k = 2; k < count; k++) fmpz_mpoly_add(results[1], results[1], results[k], ring);
    fmpz_mpoly_gcd_cofactors(results[2], results[0], results[1], results[0], results[1], ring);
    return 2;
  }
  fmpz_mpoly_factor_t factors;
  fmpz_mpoly_factor_init(factors, ring);
  fmpz_mpoly_factor(factors, results[0], ring);
  count = factors->num;
  for (int k = 0; k < count; k++) fmpz_mpoly_swap(results[k], factors->poly + k, ring);
  fmpz_mpoly_factor_clear(factors, ring);
  return count;
}

static void print_answer(int count, int variables) {
  fmpz *point = _fmpz_vec_init(variables), **places = malloc(variables * sizeof *places);
  for (int v = 0; v < variables; v++) fmpz_set_si(places[v] = point + v, v + 2);
  fmpz_t value = {0}, sum = {0};
  long terms = 0;
  for (int k = 0; k < count; k++) {
    terms += results[k]->length;
    fmpz_mpoly_evaluate_all_fmpz(value, results[k], places, ring);
    fmpz_addmul(sum, value, value);
  }
  printf("answer %ld %s\n", terms, fmpz_get_str(NULL, 10, sum));
}

static double now(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return t.tv_sec + 1e-9 * t.tv_nsec;
}

int main(int argc, char **argv) {
  char *kind, *text;
  int variables, count, found = 0;
  if (argc != 3 || scanf("%ms %d %d", &kind, &variables, &count) != 3) return 1;
  fmpz_mpoly_ctx_init(ring, variables, ORD_LEX);
  for (int k = 0; k < MOST; k++) fmpz_mpoly_init(results[k], ring);
  for (Matrix *m = matrices; m < matrices + count; m++) {
    if (scanf("%d", &m->size) != 1) return 1;
    for (int at = 0; at < m->size * m->size; at++) {
      fmpz_mpoly_struct *entry = m->entries[at / m->size][at % m->size];
      fmpz_mpoly_init(entry, ring);
      if (scanf("%ms", &text) != 1 || fmpz_mpoly_set_str_pretty(entry, text, NULL, ring)) return 1;
    }
  }
  double begin = now();
  for (int run = 0; run < atoi(argv[2]) && now() - begin < atof(argv[1]); run++) {
    double start = now();
    found = work(kind, count);
    printf("seconds %.9f\n", now() - start);
  }
  print_answer(found, variables);
}
