import type { Expr } from "../algebra/trees/expr.ts";
import type { Fitting } from "../model/studies/fitting.ts";
import { isName } from "../model/names.ts";

/** The `observe` lines and the `fit:` line, as a model file has them. */
export function fittingLines(fitting: Fitting | undefined, formula: (x: Expr) => string): string[] {
  if (!fitting) return [];
  const observed = fitting.observations.map(({ column, distribution, args }) => {
    return `observe ${isName(column) ? column : `"${column}"`} ~ ${distribution}(${args.map(formula).join(", ")})`;
  });
  return fitting.fitted.length > 0 ? [...observed, `fit: ${fitting.fitted.map(formula).join(", ")}`] : observed;
}
