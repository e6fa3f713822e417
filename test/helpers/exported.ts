/** Its names are keywords of the target languages or names of the generated code, and its title is full of comment ends. */
export const KEYWORDS = String.raw`title: */ """ ''' %} </script> coding: utf-7 end ??/ \ .
in' = lambda - beta(t)*in*end/N - out*in + if(t >= 3 and not(t >= 3.01), 500, 0)
end' = beta(t)*in*end/N - (function + out)*end - treated
p' = function*end - out*p + if(t != 1000 or p < 0, treated, 0)
treated = y*min(end, 2)*(1 - exp(-end^2.5))
N = in + abs(end) + sqrt(p^2)
beta(t) = double*(1 + 0.2*cos(2*pi*t/7))^-2
lambda = 10
out = 1/100
function = 0.2
double = 0.9
y = 0.1
in(0) = lambda/out
end(0) = 5
p(0) = 1
at t = 10: double = double/2, in = in/2
at t = 10: in = in + double
`;

/** Enough like equations to roll into loops, with every function and every kind of condition in them. */
export const ROLLED = Array.from({ length: 90 }, (_, k) => {
  const [x, other] = [`x_${k}`, `x_${(7 * k + 1) % 90}`];
  const ring = Array.from({ length: 8 + (k % 3) }, (_, j) => `${1 + ((j * k) % 5) / 4 + 0.5}*x_${(k + 3 * j) % 90}`);
  const choices = `if(not(${x} > 40) and ${other} != 3 or t > 5, ${x}^1.5, a) + if(t < 5, ${other}, 1)`;
  const calls = `min(${x}, 20, ${other})/max(a, abs(${other})) + sqrt(${x})*log(${x}) + sin(${x})*cos(t) + 1 - exp(-${x})`;
  return `${x}' = ${choices} + ${calls} - (${ring.join(" + ")})`;
})
  .concat("a = 7")
  .join("\n");

const groups = [1, 2, 3, 4, 5];
const contact = (i, j) => 0.05 + ((3 * i + 7 * j * j + i * j) % 11) / 30;

/** Five groups with contacts of full rank, so that R0 has no formula. It is the spectral radius of `GROUPS_K`. */
export const GROUPS = groups
  .flatMap((i) => [
    `S_${i}' = mu - S_${i}*force_${i} - mu*S_${i}`,
    `I_${i}' = S_${i}*force_${i} - (gamma_${i} + mu)*I_${i}`,
    `force_${i} = ${groups.map((j) => `b_${i}${j}*I_${j}`).join(" + ")}`,
    ...groups.map((j) => `b_${i}${j} = ${contact(i, j)}`),
    `gamma_${i} = ${i}/5\nS_${i}(0) = 1\nI_${i}(0) = 0.01`,
  ])
  .concat("mu = 0.02")
  .join("\n");

export const GROUPS_K = groups.map((i) => groups.map((j) => contact(i, j) / (j / 5 + 0.02)));
