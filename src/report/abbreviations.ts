import { sym, type Expr } from "../algebra/trees/expr.ts";
import { toText } from "../algebra/trees/text.ts";
import { substitute, symbolsOf } from "../algebra/trees/walk.ts";
import { withoutEquilibriumMarks } from "../model/symbol.ts";
import { carriesOn, expressionsIn, wordingOf } from "./contents.ts";
import { isPrintable, shorten, sizeOfText } from "./layout/omit.ts";
import { compareNames } from "./math/symbol.ts";
import { definitions, paragraph, series, tex, type Block, type Formula, type Text } from "./tree.ts";

/** The abbreviations that a formula uses, directly or not, each after those that it is built from. */
export type Glossary = (formula: Expr) => ReadonlyMap<string, Expr>;

const IN_A_SENTENCE = { count: 3, size: 14 };

const isDisplay = (block?: Block): boolean => block?.kind === "equations" || block?.kind === "matrix";

/** A definition in terms of the states may be shown with their values at an equilibrium, S* for S. */
const unstarred = (x: Formula): string =>
  x.kind === "tex" ? "" : toText(substitute(x, (name) => sym(withoutEquilibriumMarks(name))));

/** The names that a block itself defines, by a row `name = …`. */
function definedBy(block: Block, glossary: Glossary): string[] {
  if (block.kind !== "equations") return [];
  return block.rows.flatMap(({ left, steps }) => {
    if (left.kind !== "symbol") return [];
    const meaning = glossary(left).get(left.name);
    const says = meaning && steps.some(([sign, x]) => sign === "==" && unstarred(x) === unstarred(meaning));
    return says ? [left.name] : [];
  });
}

/** Puts k_1 before k_2 wherever neither is built from the other. */
function inOrder(entries: readonly [string, Expr][]): [string, Expr][] {
  const depths = new Map<string, number>();
  for (const [name, x] of entries)
    depths.set(name, 1 + Math.max(0, ...symbolsOf(x).map((used) => depths.get(used) ?? 0)));
  return entries.toSorted(([a], [b]) => depths.get(a)! - depths.get(b)! || compareNames(a, b));
}

function where(entries: readonly (readonly [string, Expr])[], after: Block): Block[] {
  const pairs = entries.map(([name, x]) => [sym(name), x] as const);
  const opening = isDisplay(after) ? "where" : "Here";
  if (pairs.length > IN_A_SENTENCE.count || sizeOfText(pairs) > IN_A_SENTENCE.size) {
    return [paragraph(opening), definitions(pairs)];
  }
  return [paragraph(`${opening} `, series(pairs.map(([name, x]) => tex`${name} = ${x}`)), ".")];
}

/**
 * Defines each abbreviation once, after the block that first uses it. What is too long to print is cut first, so
 * that nothing is defined and then not used. `elsewhere` says where to get what is cut.
 */
export function defineAbbreviations(blocks: readonly Block[], glossary: Glossary, elsewhere?: Text): Block[] {
  const defined = new Set<string>();

  /** Those of the names in a text that are new, with the new names in their own definitions. */
  function newIn(content: Text): [string, Expr][] {
    const formulas = expressionsIn(content).filter(isPrintable);
    const known = glossary({ kind: "sum", terms: formulas });
    const wanted = new Set(
      symbolsOf({ kind: "sum", terms: formulas }).filter((name) => known.has(name) && !defined.has(name)),
    );
    for (const name of wanted) {
      const x = known.get(name) as Expr;
      for (const inner of isPrintable(x) ? symbolsOf(x) : [])
        if (known.has(inner) && !defined.has(inner)) wanted.add(inner);
    }
    for (const name of wanted) defined.add(name);
    return inOrder([...known].filter(([name]) => wanted.has(name)));
  }

  function walk(list: readonly Block[]): Block[] {
    const result: Block[] = [];
    let waiting: Text[] = [];
    const short = list.flatMap((block) => shorten(block, elsewhere));
    for (const [i, block] of short.entries()) {
      if (block.kind === "section") {
        result.push({ ...block, blocks: walk(block.blocks) });
        continue;
      }
      result.push(block);
      waiting.push(wordingOf(block));
      for (const name of definedBy(block, glossary)) defined.add(name);
      // A sentence runs on into its displays, so the definitions wait until those are over.
      if (isDisplay(short[i + 1]) || (isDisplay(block) && carriesOn(short[i + 1]))) continue;
      const entries = newIn(waiting);
      if (entries.length > 0) result.push(...where(entries, block).flatMap((each) => shorten(each, elsewhere)));
      waiting = [];
    }
    return result;
  }

  return walk(blocks);
}
