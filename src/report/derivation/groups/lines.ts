// An indexed model as it was stated: one equation for each family, and its vectors and matrices as tables or pictures.
import { add, num, sym, type Expr } from "../../../algebra/trees/expr.ts";
import { children, mapChildren, symbolsOf } from "../../../algebra/trees/walk.ts";
import { remarksOnMatrices } from "../../../analysis/groups/data-remarks.ts";
import { groupNames } from "../../../analysis/groups/outcomes.ts";
import { uniformModel } from "../../../analysis/groups/uniform.ts";
import { evaluator } from "../../../analysis/workspace/evaluation.ts";
import type { DeclaredFlow } from "../../../model/flows.ts";
import { isRange } from "../../../model/indices/labels.ts";
import {
  element,
  elementParts,
  familyOfKey,
  sumOver,
  sumParts,
  type IndexedFamily,
  type IndexSet,
} from "../../../model/indices/notation.ts";
import type { Expansion, Model } from "../../../model/model.ts";
import { drawHeatMap } from "../../plot/heat-map.ts";
import { equations, figure, fragment, paragraph, rounded, row, series, table, tex, text } from "../../tree.ts";
import type { Blocks, Formula, Row, Text } from "../../tree.ts";

const MOST_ROWS = 60;
const MOST_COLUMNS = 6;
const MOST_LABELS = 20;

/** A family with its own indices, as S_a or C_ab. A name without indices stays as it is. */
export function withOwnIndices({ families }: Expansion, name: string): Expr {
  const axes = families.get(name)?.axes ?? [];
  const indexOf = (axis: IndexSet, k: number): string =>
    axis.names[axes.slice(0, k).filter((other) => other === axis).length] ?? "ijklmn"[k];
  return axes.length > 0 ? element(name, ...axes.map((axis, k) => sym(indexOf(axis, k)))) : sym(name);
}

/** The formula with `sum(I)` as a sum over an index, as it is printed. */
function withSumsIndexed(expansion: Expansion, x: Expr, inUse: readonly string[] = symbolsOf(x)): Expr {
  const sum = sumParts(x);
  if (!sum || sum.indices.length > 0) return mapChildren(x, (child) => withSumsIndexed(expansion, child, inUse));
  const bare = (y: Expr): string[] => (y.kind === "symbol" ? [y.name] : children(y).flatMap(bare));
  const axes =
    bare(sum.body)
      .map((name) => expansion.families.get(name)?.axes)
      .find(Boolean) ?? [];
  const indices: string[] = [];
  const isFree = (name: string): boolean => !inUse.includes(name) && !indices.includes(name);
  for (const { names } of axes) indices.push([...names, ..."klmnrs"].find(isFree) ?? "z");
  const indexed = (y: Expr): Expr => {
    if (y.kind === "symbol") return expansion.families.has(y.name) ? element(y.name, ...indices.map(sym)) : y;
    return elementParts(y) ? y : mapChildren(y, indexed);
  };
  return sumOver(indices, indexed(withSumsIndexed(expansion, sum.body, [...inUse, ...indices])));
}

/** The left side of a line. */
function leftSideOf({ declared }: Expansion, key: string): Expr {
  const target = declared.indices?.targets.get(key);
  return target ? element(target.family, ...target.indices) : sym(key);
}

/** A row for each line. One that gives way to a more specific line says so. */
function rowsOf(expansion: Expansion, lines: readonly (readonly [string, Expr])[], left: (x: Expr) => Formula): Row[] {
  const running = (key: string): number =>
    new Set(symbolsOf(leftSideOf(expansion, key)).filter((name) => expansion.sets.has(name))).size;
  return lines.map(([key, x]) => {
    const side = leftSideOf(expansion, key);
    const givesWay = lines.some(([other]) => familyOfKey(other) === familyOfKey(key) && running(other) < running(key));
    return {
      ...row(left(side), "==", withSumsIndexed(expansion, x, symbolsOf(x, side))),
      ...(givesWay && { remark: "for the other elements" }),
    };
  });
}

function setSentence({ sets, sizes, declared }: Expansion): Text {
  const sentences = (declared.indices?.sets ?? []).map(({ names, over }): Text => {
    const set = sets.get(names[0])!;
    const { labels } = set;
    const subject = text`${names.length > 1 ? "The indices" : "The index"} ${series(names.map(sym))} ${names.length > 1 ? "run" : "runs"}`;
    if ("low" in over) return text`${subject} from ${over.low} to ${over.high}. `;
    if (isRange(set)) return text`${subject} from ${labels[0]} to ${labels.at(-1)!}. `;
    const shown =
      labels.length > MOST_LABELS ? `${labels.slice(0, 4).join(", ")}, …, ${labels.at(-1)}` : series(labels);
    return text`${subject} over the ${labels.length} groups ${shown}. `;
  });
  const fixed = Array.from(sizes, ([name, size]) => tex`${sym(name)} = ${num(size)}`);
  return [
    sentences,
    fixed.length > 0
      ? text`Here ${series(fixed)}, and the results have ${fixed.length > 1 ? "those numbers in place of the names" : "that number in place of the name"}. `
      : "",
  ];
}

const derivativeOf = (x: Expr): Formula => tex`\frac{\mathrm{d}${x}}{\mathrm{d}t}`;
const hasList = (x: Expr): boolean => x.kind === "matrix" || children(x).some(hasList);

function flowTable(expansion: Expansion, flows: readonly DeclaredFlow[]): Blocks {
  const end = (side: DeclaredFlow["reactants"]): Text => {
    const parts = Array.from(side, ([key, count]): Expr => {
      const state = leftSideOf(expansion, key);
      return count.kind === "number" && count.value.isOne() ? state : { kind: "product", factors: [count, state] };
    });
    return parts.length > 0 ? add(...parts) : "outside";
  };
  const rows = flows.map(({ reactants, products, rate }) => [
    end(reactants),
    end(products),
    withSumsIndexed(expansion, rate),
  ]);
  return table(["From", "To", "Rate"], rows);
}

/** The definitions as they were written, and those that a setting has made since. */
function definitionRows(model: Model, expansion: Expansion): Row[] {
  const elementsOf = (key: string): readonly string[] => expansion.families.get(familyOfKey(key))?.elements ?? [key];
  const isDeclared = (name: string): boolean => model.definitions.get(name)?.span !== undefined;
  const isShown = ([key, x]: readonly [string, Expr]): boolean => !hasList(x) && elementsOf(key).some(isDeclared);
  const { definitions, values } = expansion.declared;
  const lines = [...definitions].filter(isShown);
  const numbers = [...values].filter(
    ([key, x]) => !hasList(x) && lines.some(([other]) => familyOfKey(other) === familyOfKey(key)),
  );
  const starts = new Set(model.initialNames?.values());
  const listed = [...definitions].filter(([, x]) => hasList(x)).flatMap(([key]) => elementsOf(key));
  const set =
    expansion.settings.length > 0
      ? [...model.definitions.keys()].filter(
          (name) => !isDeclared(name) && !starts.has(name) && !model.delays?.has(name),
        )
      : [];
  const single = [...set, ...(listed.length <= MOST_LABELS ? listed : [])].filter((name) =>
    model.definitions.has(name),
  );
  return [
    ...rowsOf(expansion, [...lines, ...numbers], (x) => x),
    ...single.map((name) => row(sym(name), "==", model.definitions.get(name)!)),
  ];
}

export function indexedSystem(model: Model, expansion: Expansion): Blocks {
  const { declared } = expansion;
  const uniform = uniformModel(model);
  const rows = uniform
    ? Array.from(uniform.equations.values(), ({ family, indices, terms }) =>
        row(derivativeOf(indices.length ? element(family, ...indices.map(sym)) : sym(family)), "==", add(...terms)),
      )
    : rowsOf(expansion, [...declared.equations], derivativeOf);
  const flows = uniform ? [] : declared.flows;
  const defined = definitionRows(model, expansion);
  return [
    paragraph(setSentence(expansion), flows.length > 0 ? "The states change by these flows." : "The states obey"),
    flows.length > 0 && [flowTable(expansion, flows), rows.length > 0 && paragraph("Beside them act")],
    fragment(
      "equations",
      rows.length > 0 && equations(rows),
      defined.length > 0 && [paragraph("where"), equations(defined)],
    ),
  ];
}

/** A matrix of numbers with labels: a table where it is small, and else a heat map. `subject` begins a sentence. */
export function labelledMatrix(
  subject: Text,
  values: number[][],
  rowLabels: readonly string[],
  columnLabels: readonly string[],
): Blocks {
  if (columnLabels.length <= MOST_COLUMNS && rowLabels.length <= MOST_ROWS) {
    const rows = values.map((numbers, i) => [rowLabels[i], ...numbers.map((x) => rounded(x))]);
    return [paragraph(subject, "."), table(["", ...columnLabels], rows, `l${"r".repeat(columnLabels.length)}`)];
  }
  const { key, ...views } = drawHeatMap({ values, rowLabels, columnLabels });
  return figure({ ...views, caption: [subject, ".", key] });
}

/** A table with a row for each group. Where those are too many, a sentence gives the least and the greatest of each column. */
export function groupTable(
  labels: readonly string[],
  columns: readonly (readonly [head: Text, values: readonly number[]])[],
  shown = (value: number): Formula => (Number.isSafeInteger(value) ? num(value) : rounded(value, 8)),
): Blocks {
  if (labels.length <= MOST_ROWS) {
    const rows = labels.map((label, i) => [label, ...columns.map(([, values]) => shown(values[i]))]);
    return table(["Group", ...columns.map(([head]) => head)], rows, `l${"r".repeat(columns.length)}`);
  }
  const rows = columns.map(([head, values]) => {
    const ends = [Math.min(...values), Math.max(...values)];
    return [head, ...ends.flatMap((end) => [shown(end), labels[values.indexOf(end)]])];
  });
  return table(["", "Least", "in group", "Greatest", "in group"], rows, "lrlrl");
}

/** The values of the families of parameters. */
export function familyValues(model: Model, expansion: Expansion): Blocks {
  const value = evaluator(model);
  const isGiven = ({ elements }: IndexedFamily): boolean =>
    elements.length > 0 && elements.every((name) => model.values.has(name));
  const numbers = ({ elements }: IndexedFamily): number[] => elements.map((name) => value(sym(name)));
  const all = [...expansion.families.values()].filter(({ isState }) => !isState);
  const given = all.filter(isGiven);
  const open = all.filter(({ elements }) =>
    elements.some((name) => !model.values.has(name) && !model.definitions.has(name)),
  );
  const vectors = [...new Set(given.map(({ axes }) => axes[0]))].flatMap((axis) => {
    const some = given.filter(({ axes }) => axes.length === 1 && axes[0] === axis);
    const tables = Array.from({ length: Math.ceil(some.length / MOST_COLUMNS) }, (_, k) =>
      some.slice(k * MOST_COLUMNS, (k + 1) * MOST_COLUMNS),
    );
    return tables.map((part) =>
      groupTable(
        axis.labels,
        part.map((family) => [withOwnIndices(expansion, family.name), numbers(family)]),
      ),
    );
  });
  const matrices = given
    .filter(({ axes }) => axes.length > 1)
    .map((family) => {
      const [shown, last] = [withOwnIndices(expansion, family.name), family.axes[family.axes.length - 1].labels];
      const indices = children(shown).slice(1);
      const rowLabels = groupNames({
        ...family,
        axes: family.axes.slice(0, -1),
        elements: family.elements.slice(0, family.elements.length / last.length),
      });
      const entries = numbers(family);
      const rows = rowLabels.map((_, i) => entries.slice(i * last.length, (i + 1) * last.length));
      return labelledMatrix(
        text`The values of ${shown}, with ${series(indices.slice(0, -1))} down the rows and ${indices.at(-1)!} across the columns`,
        rows,
        rowLabels,
        last,
      );
    });
  const remarks = remarksOnMatrices(model);
  return [
    vectors.length > 0 && [paragraph("These values differ from group to group."), vectors],
    remarks.length > 0 && paragraph(remarks.join(" ")),
    matrices,
    open.length > 0 &&
      paragraph(
        text`Not every element has a value in ${series(open.map(({ name }) => withOwnIndices(expansion, name)))}.`,
      ),
  ];
}

/** The initial values as they were written. Undefined where a list or a setting gives some, or there are none. */
export function indexedStart(model: Model, expansion: Expansion, time: Expr): Blocks {
  const lines = [...expansion.declared.initial];
  const isAsWritten = expansion.settings.length === 0 && !lines.some(([, x]) => hasList(x));
  if (lines.length === 0) return undefined;
  if (isAsWritten) {
    const rows = rowsOf(expansion, lines, (x) => tex`${x}(${time})`);
    return [paragraph("The initial values are"), equations(rows), paragraph("Any other state starts at zero.")];
  }
  const value = evaluator(model);
  const start = (state: string): number => value(model.initial.get(state) ?? num(0));
  const families = [...expansion.families.values()].filter(({ elements }) =>
    elements.some((state) => model.initial.has(state)),
  );
  const scalars = [...model.initial].filter(([state]) => expansion.declared.states.includes(state));
  return [
    paragraph("The initial values are these. Any other state starts at zero."),
    scalars.length > 0 && equations(scalars.map(([state, x]) => row(tex`${sym(state)}(${time})`, "==", x))),
    families.map((family) =>
      groupTable(groupNames(family), [
        [tex`${withOwnIndices(expansion, family.name)}(${time})`, family.elements.map(start)],
      ]),
    ),
  ];
}
