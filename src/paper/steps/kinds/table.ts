import type { Kind } from "../subject.ts";
import { chainSteps, restingEquations } from "./links.ts";
import { ratesAlongSystem } from "./rates.ts";
import { rootsAndPolynomials } from "./roots.ts";

/** The kinds of claim, the most particular first. A side has the quantity of the first under which it holds. */
export const KINDS: readonly Kind[] = [rootsAndPolynomials, ratesAlongSystem, chainSteps, restingEquations];
