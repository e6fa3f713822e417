import { listed, snakeCase, type Language } from "./language.ts";

const FUNCTIONS: Readonly<Record<string, string>> = { abs: "fabs", min: "fmin", max: "fmax" };

/** The method is that of numeric/runtime/spectral-radius.ts. */
const spectralRadius = (name: string, m: number): string => `
// The basic reproduction number: the spectral radius of K = V^-1 F, from the size of K to the power 2^60.
double ${name}_R0(const double *p) {
  enum { m = ${m} };
  double K[m * m], W[m * m], logarithm = 0, weight = 1;
  ${name}_matrix_F(p, K);
  ${name}_matrix_V(p, W);
  for (int k = 0; k < m; k++) {
    int best = k;
    for (int i = k; i < m; i++) if (fabs(W[i * m + k]) > fabs(W[best * m + k])) best = i;
    const double pivot = W[best * m + k];
    for (int j = 0; j < m; j++) {
      const double w = W[best * m + j], f = K[best * m + j];
      W[best * m + j] = W[k * m + j], K[best * m + j] = K[k * m + j];
      W[k * m + j] = w / pivot, K[k * m + j] = f / pivot;
    }
    for (int i = 0; i < m; i++) {
      const double factor = i == k ? 0 : W[i * m + k];
      for (int j = 0; j < m; j++) W[i * m + j] -= factor * W[k * m + j], K[i * m + j] -= factor * K[k * m + j];
    }
  }
  for (int round = 0; round < 60; round++, weight /= 2) {
    double size = 0;
    for (int i = 0; i < m * m; i++) size += fabs(K[i]);
    if (size == 0) return 0;
    logarithm += weight * log(size);
    for (int i = 0; i < m * m; i++) W[i] = K[i] / size, K[i] = 0;
    for (int i = 0; i < m * m; i++) for (int k = 0; k < m; k++) K[i] += W[i - i % m + k] * W[k * m + i % m];
  }
  return exp(logarithm);
}`;

export const C: Language = {
  syntax: {
    number: (numeral) => (/^\d+$/.test(numeral) ? `${numeral}.0` : numeral),
    pi: `${Math.PI}`,
    call: (name, args) => `${FUNCTIONS[name] ?? name}(${args.join(", ")})`,
    power: (base, exponent) => `pow(${base}, ${exponent})`,
    choose: (condition, then, otherwise) => `(${condition} ? ${then} : ${otherwise})`,
    operators: { and: "&&", or: "||", not: "!" },
    element: (array, index) => `${array}[${index}]`,
    declare: (name, value) => `const double ${name} = ${value};`,
  },
  comment: "//",
  notANumber: "NAN",
  quote: (name) => `"${name}"`,
  assign: (shape, row, column, value) => `out${shape.length ? `[${row * (shape[1] ?? 1) + column}]` : ""} = ${value};`,
  define({ name, summary, ofState, shape, entries }, body, file) {
    const size = shape.reduce((a, b) => a * b, 1);
    const inputs = `${ofState ? "double t, const double *y, " : ""}const double *p`;
    const start = `${file}_${snakeCase(name)}(${inputs}`;
    const unused = `  ${ofState ? "(void)t, (void)y, " : ""}(void)p;`;
    if (shape.length === 0)
      return `// ${summary}\ndouble ${start}) {\n${unused}\n  double out = 0;\n${body}\n  return out;\n}`;
    const clear = entries.length < size && `  for (int i = 0; i < ${size}; i++) out[i] = 0;`;
    const layout = `It writes ${shape.join(" by ")} values${shape.length > 1 ? ", row by row" : ""}.`;
    return [`// ${summary} ${layout}`, `void ${start}, double *out) {`, unused, clear, body, "}"]
      .filter(Boolean)
      .join("\n");
  },
  // C has no empty array, so each list has an end mark.
  file: ({ name, header, states, parameters, defaults, routines, functions, has }) => `${header}
#include <math.h>

enum { ${name}_state_count = ${states.length}, ${name}_parameter_count = ${parameters.length} };
const char *const ${name}_states[] = {${listed([...states, "0"])}};
const char *const ${name}_parameters[] = {${listed([...parameters, "0"])}};
const double ${name}_defaults[] = {${listed(defaults) || "0"}};

${functions}
${has("matrixF") ? spectralRadius(name, routines.find((routine) => routine.name === "matrixF")!.shape[0]) : ""}`,
};
