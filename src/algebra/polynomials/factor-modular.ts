import { randomIntegers } from "../../floating/random.ts";
import {
  divideResidues,
  gcdOfResidues,
  monic,
  reduce,
  remainderOfProduct,
  subtractResidues,
  withoutLeadingZeros,
  zeros,
  type Residues,
} from "./modular.ts";

const X: Residues = [0, 1];

function powerOfResidues(base: Residues, exponent: bigint, modulus: Residues, prime: number): Residues {
  let result: Residues = [1];
  for (const bit of exponent.toString(2)) {
    result = remainderOfProduct(result, result, modulus, prime);
    if (bit === "1") result = remainderOfProduct(result, base, modulus, prime);
  }
  return result;
}

export function isSquareFree(f: Residues, prime: number): boolean {
  const derivative = withoutLeadingZeros(f.slice(1).map((x, i) => reduce(x * (i + 1), prime)));
  return gcdOfResidues(f, derivative, prime).length === 1;
}

/** The product of all the irreducible factors of one degree. */
export interface DegreePart {
  readonly degree: number;
  readonly product: Residues;
}

/** Splits a square-free polynomial by the degrees of its factors: those of degree d divide x^(p^d) − x. */
export function splitByDegree(f: Residues, prime: number): DegreePart[] {
  const parts: DegreePart[] = [];
  let rest = monic(f, prime);
  for (let degree = 1, frobenius = X; 2 * degree < rest.length; degree++) {
    frobenius = powerOfResidues(frobenius, BigInt(prime), rest, prime);
    const product = gcdOfResidues(rest, subtractResidues(frobenius, X, prime), prime);
    if (product.length === 1) continue;
    parts.push({ degree, product });
    rest = divideResidues(rest, product, prime).quotient;
  }
  return rest.length > 1 ? [...parts, { degree: rest.length - 1, product: rest }] : parts;
}

/** The monic irreducible factors of a part (Cantor and Zassenhaus 1981). */
export function splitPart({ degree, product }: DegreePart, prime: number, random = randomIntegers(1981)): Residues[] {
  if (product.length === degree + 1) return [product];
  const exponent = BigInt(prime) ** BigInt(degree) / 2n;
  for (;;) {
    const trial = withoutLeadingZeros(zeros(product.length - 1).map(() => random(prime)));
    const sign = powerOfResidues(trial, exponent, product, prime);
    const half = gcdOfResidues(product, subtractResidues(sign, [1], prime), prime);
    if (half.length === 1 || half.length === product.length) continue;
    const halves = [half, divideResidues(product, half, prime).quotient];
    return halves.flatMap((part) => splitPart({ degree, product: part }, prime, random));
  }
}
