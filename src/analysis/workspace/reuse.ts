// Models that differ only in values, as those of a slider or a loop do, share their formulas.
import type { Expr } from "../../algebra/trees/expr.ts";
import type { Model } from "../../model/model.ts";
import { workspaceOf } from "./workspace.ts";

/** The values of a model, which report each time that one is read. Which names have a value is no secret. */
class WatchedValues extends Map<string, Expr> {
  constructor(
    values: ReadonlyMap<string, Expr>,
    private readonly onRead: () => void,
  ) {
    super(values);
  }

  override get(name: string): Expr | undefined {
    if (this.has(name)) this.onRead();
    return super.get(name);
  }

  override values(): MapIterator<Expr> {
    this.onRead();
    return super.values();
  }

  override entries(): MapIterator<[string, Expr]> {
    this.onRead();
    return super.entries();
  }

  override forEach(visit: (value: Expr, name: string, map: Map<string, Expr>) => void): void {
    for (const [name, value] of this) visit(value, name, this);
  }

  override [Symbol.iterator](): MapIterator<[string, Expr]> {
    return this.entries();
  }
}

/** The model afresh, with a workspace that notices when the values are read. */
function watched(model: Model): Model {
  const copy: Model = {
    ...model,
    values: new WatchedValues(model.values, () => {
      workspaceOf(copy).usesValues = true;
    }),
  };
  return copy;
}

/** Fields that no formula depends on. */
const BESIDE_THE_FORMULAS: ReadonlySet<string> = new Set<keyof Model>(["values", "places", "warnings"]);

const sameItems = (a: readonly unknown[], b: readonly unknown[]): boolean =>
  a.length === b.length && a.every((item, i) => item === b[i]);

function differOnlyInValues(a: Model, b: Model): boolean {
  const fields = Object.keys({ ...a, ...b }).filter((field) => !BESIDE_THE_FORMULAS.has(field)) as (keyof Model)[];
  return fields.every((field) => a[field] === b[field]) && sameItems([...a.values.keys()], [...b.values.keys()]);
}

/** The formulas of a model, as worked out in the workspace of `working`, which is left as it is from then on. */
interface Prepared {
  readonly original: Model;
  readonly working: Model;
}

const hasSameValues = ({ original }: Prepared, model: Model): boolean =>
  sameItems([...original.values.values()], [...model.values.values()]);

/** The model afresh, with all that was prepared for it. */
function continuation(prepared: Prepared, model: Model): Model {
  const next = { ...model };
  workspaceOf(next).inherit(workspaceOf(prepared.working), hasSameValues(prepared, model));
  return next;
}

const restsOnValues = ({ working }: Prepared): boolean => workspaceOf(working).usesValues;

/** Whether preparing this model would give just what was prepared for the other. */
function serves(prepared: Prepared, model: Model): boolean {
  if (!differOnlyInValues(prepared.original, model)) return false;
  if (hasSameValues(prepared, model)) return true;
  if (restsOnValues(prepared)) return false;
  const trial = continuation(prepared, model);
  try {
    return workspaceOf(prepared.working).questions.every((agrees) => agrees(trial)) && !restsOnValues(prepared);
  } catch {
    return false; // A question that had an answer has none at these values.
  }
}

/** A slider that crosses a threshold goes to and fro between a few sets of formulas. */
const MOST_KEPT = 4;

/** Gives a view of a model whose formulas are worked out. The view has a workspace of its own to go on in. */
type WithFormulas = <V>(model: Model, view: (ready: Model) => Promise<V> | V) => Promise<V>;

/**
 * Runs `prepare` once for all the models that differ only in values, as far as its questions about the values get the
 * same answers (see `byValues`). Where it reads the values in any other way, it runs again for each set of them. So a
 * view is the same, byte for byte, whether or not its formulas were reused. What is kept dies with the equations.
 */
export function sharingFormulas(prepare: (model: Model) => Promise<void>): WithFormulas {
  const kept = new WeakMap<Model["equations"], Prepared[]>();
  return async (model, view) => {
    const earlier = kept.get(model.equations)?.find((prepared) => serves(prepared, model));
    if (earlier) {
      const result = await view(continuation(earlier, model));
      // A function among the results may have looked at the earlier values only now.
      if (hasSameValues(earlier, model) || !restsOnValues(earlier)) return result;
    }
    const working = watched(model);
    await prepare(working);
    const prepared = { original: model, working };
    kept.set(model.equations, [prepared, ...(kept.get(model.equations) ?? [])].slice(0, MOST_KEPT));
    return view(continuation(prepared, model));
  };
}
