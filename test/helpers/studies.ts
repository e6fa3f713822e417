/** SIR in proportions, without births. Its peak and its final size are known in closed form. */
export const SIR = `
S' = -beta*S*I
I' = beta*S*I - gamma*I
R' = gamma*I
beta = 0.5
gamma = 0.2
S(0) = 0.99
I(0) = 0.01
beta in [0.3, 0.9]
gamma in [0.1, 0.25]
scenario masks: beta = 0.3
scenario "no contact" at t = 5: beta = 0
`;

/** The greatest I, from the first integral S + I − (γ/β) ln S. */
export function sirPeak(beta, gamma, i = 0.01, s = 0.99) {
  const threshold = gamma / beta;
  return i + s - threshold + threshold * Math.log(threshold / s);
}

/** The limit of S, from the same integral. */
export function sirEscaping(beta, gamma) {
  let s = 0;
  for (let k = 0; k < 500; k++) s = 0.99 * Math.exp((beta / gamma) * (s - 1));
  return s;
}

/**
 * SIS with a further, quadratic incidence. Its endemic states solve β(1 + 4I)(1 − I) = 1, which has a fold at
 * β = 0.64, I = 3/8. The lower branch is unstable, and meets the disease-free state at β = 1.
 */
export const BACKWARD = `
S' = 1/2 - beta*(1 + 4*I)*S*I + I/2 - S/2
I' = beta*(1 + 4*I)*S*I - I
beta = 0.8
S(0) = 0.5
I(0) = 0.5
`;

/** x = 1/(1 − a t) has a pole before t = 1 exactly where a > 1. */
export const EXPLOSIVE = `
x' = a*x^2
x(0) = 1
a in [0, 2]
`;
