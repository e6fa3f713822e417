import type { Kind } from "../subject.ts";
import { centreManifold } from "./centre-manifold.ts";
import { optimalControl } from "./control.ts";
import { elasticities } from "./elasticities.ts";
import { endemicPolynomial } from "./endemic-polynomial.ts";
import { finalSize } from "./final-size.ts";
import { hessians } from "./hessians.ts";
import { chainSteps, restingEquations } from "./links.ts";
import { ratesAlongSystem, solutions } from "./rates.ts";
import { realParts } from "./real-parts.ts";
import { rootsAndPolynomials } from "./roots.ts";
import { thresholds } from "./thresholds.ts";

/** The kinds of claim, the most particular first. A side has the quantity of the first under which it holds. */
export const KINDS: readonly Kind[] = [
  optimalControl,
  centreManifold,
  elasticities,
  finalSize,
  endemicPolynomial,
  hessians,
  realParts,
  rootsAndPolynomials,
  ratesAlongSystem,
  solutions,
  thresholds,
  chainSteps,
  restingEquations,
];
