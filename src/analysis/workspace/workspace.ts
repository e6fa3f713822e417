/**
 * A workspace holds all that is worked out about one model: the steps' results and the abbreviations. It dies with the
 * model. It also notes what those results owe to the parameters' values, so that they can serve for other values.
 */
import { DEFAULT_BUDGET, withOwnBudget } from "../../algebra/budget.ts";
import type { Model } from "../../model/model.ts";

interface Entry {
  readonly value: unknown;
  /** Whether it was worked out from the values themselves, and not only from answers to questions about them. */
  readonly usesValues: boolean;
}

/** Something that steps add to, with the way to make a copy that does not change with it. */
interface Store {
  readonly value: unknown;
  copy(value: unknown): unknown;
}

/** Whether a model's values give the answer that an earlier model's gave. */
type Question = (valued: Model) => boolean;

export class Workspace {
  /** By the function that computed them, and then by its argument. */
  readonly results = new Map<object, Map<string, Entry>>();
  readonly stores = new Map<object, Store>();
  readonly questions: Question[] = [];
  /** Whether the work in hand has read the values. Outside all steps, that is all the work so far. */
  usesValues = false;

  /** Runs a task, and tells whether it read the values. A task that throws passes that on to its caller. */
  observe<T>(task: () => T): Entry & { readonly value: T } {
    const outer = this.usesValues;
    this.usesValues = false;
    try {
      const entry = { value: task(), usesValues: this.usesValues };
      this.usesValues = false;
      return entry;
    } finally {
      this.usesValues ||= outer;
    }
  }

  /** Takes over what another has worked out: everything, or only what does not rest on its values. */
  inherit(other: Workspace, hasSameValues: boolean): void {
    for (const [compute, entries] of other.results) {
      this.results.set(compute, new Map([...entries].filter(([, entry]) => hasSameValues || !entry.usesValues)));
    }
    for (const [key, { value, copy }] of other.stores) this.stores.set(key, { value: copy(value), copy });
  }
}

const workspaces = new WeakMap<Model, Workspace>();

export function workspaceOf(model: Model): Workspace {
  if (!workspaces.has(model)) workspaces.set(model, new Workspace());
  return workspaces.get(model)!;
}

/**
 * The same model with an empty workspace. Abbreviations are numbered as they arise, so each call of the library
 * starts from one of these, and gives the same result whatever was called before.
 */
export const afresh = (model: Model): Model => ({ ...model });

/** Remembers a function's result for each model and argument. The result must not be changed afterwards. */
export function memo<A, T>(
  compute: (model: Model, argument: A) => T,
  keyOf: (argument: A) => string = String,
): (model: Model, argument: A) => T {
  return (model, argument) => {
    const workspace = workspaceOf(model);
    if (!workspace.results.has(compute)) workspace.results.set(compute, new Map());
    const entries = workspace.results.get(compute)!;
    const key = keyOf(argument);
    let entry = entries.get(key);
    if (!entry) {
      entry = workspace.observe(() => compute(model, argument));
      entries.set(key, entry);
    }
    workspace.usesValues ||= entry.usesValues;
    return entry.value as T;
  };
}

/** Remembers a function's result for each model. The result must not be changed afterwards. */
export function once<T>(compute: (model: Model) => T): (model: Model) => T {
  const remembered = memo<string, T>((model) => compute(model));
  return (model) => remembered(model, "");
}

/** Something of a model's that steps add to, such as its abbreviations. It must hold nothing of the values. */
export function store<T>(create: (model: Model) => T, copy: (value: T) => T): (model: Model) => T {
  return (model) => {
    const { stores } = workspaceOf(model);
    if (!stores.has(create)) stores.set(create, { value: create(model), copy });
    return stores.get(create)!.value as T;
  };
}

/**
 * The answer to a coarse question about the parameters' values: a sign, a choice, a yes or no. Work that learns of
 * the values only in this way is reused for all other values that give the same answers. The question must look at
 * the model that it is given. An answer that is an object needs a `keyOf`, which is the same for equal answers.
 */
export function byValues<T extends boolean | number | string | undefined>(model: Model, ask: (valued: Model) => T): T;
export function byValues<T>(model: Model, ask: (valued: Model) => T, keyOf: (answer: T) => string): T;
export function byValues<T>(model: Model, ask: (valued: Model) => T, keyOf: (answer: T) => string = String): T {
  const workspace = workspaceOf(model);
  const answerFor = (valued: Model): T => withOwnBudget(DEFAULT_BUDGET, () => ask(valued));
  const { value: answer, usesValues } = workspace.observe(() => answerFor(model));
  if (usesValues) workspace.questions.push((valued) => keyOf(answerFor(valued)) === keyOf(answer));
  return answer;
}
