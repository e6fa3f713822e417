// The polynomial that a state or a force of infection solves at an endemic equilibrium, and its coefficients.
import { div, mul, neg, pow, sym, ZERO } from "../../../algebra/trees/expr.ts";
import { sizeOf, substitute, symbolsOf } from "../../../algebra/trees/walk.ts";
import type { Slip } from "../lookup.ts";
import type { Site } from "../site.ts";
import type { Kind, Link } from "../subject.ts";
import type { World } from "../world.ts";
import { meaningsAt } from "../worlds.ts";
import { zeroedIn } from "./links.ts";
import { namedCoefficients, polynomialIn, type PrintedPolynomial } from "./roots.ts";

const [MOST_AFTER, LEAST_BLAMED] = [30, 4];
const quantity = "coefficient";
const note = "The polynomial must vanish there.";

/** An equation `… = 0` in one unknown state, of the second degree or with names for its coefficients. */
function endemicPolynomialIn(link: Link): PrintedPolynomial | undefined {
  const { site, side, head, at } = link;
  const isOfFunction = at > 0 && head.name !== undefined && /\)$/.test(head.text) && side.name === undefined;
  const x = zeroedIn(link) === side.formulas[0] || isOfFunction ? side.formulas[0] : undefined;
  if (!x || x.kind !== "sum") return undefined;
  const meanings = meaningsAt(site);
  const isUnknown = (name: string): boolean =>
    site.stretch.isStateLike(name) || (meanings.of(name)?.kind !== "matrix" && meanings.varies(name));
  const variables = symbolsOf(x).filter((name) => !site.stretch.model?.parameters.includes(name) && isUnknown(name));
  const found = polynomialIn(site, x, variables);
  if (!found || found.coefficients.some((c) => c.isZero())) return undefined;
  const isCollected = x.terms.length <= found.coefficients.length + 1;
  return isCollected && (found.coefficients.length > 2 || namedCoefficients(site, found).size > 1) ? found : undefined;
}

export const endemicPolynomial: Kind = ({ isSound }) => {
  let last: (PrintedPolynomial & { site: Site }) | undefined;
  const admits = ({ premise }: World): boolean => !!premise.isSteady;
  const isEnough = ({ isOneEdit, printed }: Slip): boolean => isSound && isOneEdit && sizeOf(printed) >= LEAST_BLAMED;
  return {
    subjectsOf(link) {
      const { site, head, at } = link;
      const polynomial = endemicPolynomialIn(link);
      if (polynomial) {
        last = { ...polynomial, site };
        const isNamed = namedCoefficients(site, polynomial).size > 0;
        const isEquation = zeroedIn(link) !== undefined;
        return [
          {
            references: [{ expr: ZERO, quantity, note }],
            admits,
            isEnough: isNamed || !isEquation ? undefined : isEnough,
          },
        ];
      }
      const isNear = last && at > 0 && site.chain.index - last.site.chain.index <= MOST_AFTER;
      const named = last && isNear ? namedCoefficients(last.site, last).get(head.name ?? "") : undefined;
      if (!last || !named) return [];
      // What this coefficient must be, if the others are right.
      const others = substitute(last.formula, (name) => (name === head.name ? ZERO : undefined));
      const expr = div(neg(others), mul(named[1], pow(sym(last.variable), named[0])));
      return [{ references: [{ expr, quantity, note }], defining: head.name, admits, isEnough, claimed: quantity }];
    },
  };
};
