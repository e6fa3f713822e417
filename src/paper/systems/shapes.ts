// φ and ϕ, or ε and ϵ, are one letter in a model file. A document that prints both means two symbols.
import type { Place } from "../../model/error.ts";
import { parseSymbol, symbolName } from "../../model/symbol.ts";
import { isVariantLetter, wholeName } from "../../read/latex/name.ts";
import { mapInside, outline, runsIn, type Token, type Tokens } from "../../read/latex/tokens.ts";
import type { Chain } from "./chains.ts";
import { Definitions } from "./definitions.ts";
import { equationsByDisplay } from "./equations.ts";
import { groupEquations } from "./groups.ts";

const hasTwoShapes = (token: Token): token is Token & { kind: "letter" } =>
  token.kind === "letter" && /^(?:epsilon|theta|kappa|pi|rho|sigma|phi)$/.test(token.text);

/** A letter with its subscript. */
function keyAt(run: Tokens, at: number): string {
  const scripts = run[at + 1];
  return outline([run[at]]) + (scripts?.kind === "scripts" ? outline(scripts.sub ?? []) : "");
}

function keysIn(chains: readonly Chain[], isVariant: boolean): Set<string> {
  const runs = chains.flatMap(({ sides }) => sides.flatMap(runsIn));
  return new Set(
    runs.flatMap((run) =>
      run.flatMap((x, at) => (hasTwoShapes(x) && isVariantLetter(x) === isVariant ? keyAt(run, at) : [])),
    ),
  );
}

/**
 * The chains with a name of its own for one of two shapes. The variant becomes `varphi`, unless only it stands in the
 * last system that has the letter. It then stays `phi`, and the other becomes `straightphi`.
 */
export function withShapesApart(chains: readonly Chain[]): readonly Chain[] {
  const variants = keysIn(chains, true);
  const both = new Set(variants.size > 0 ? [...keysIn(chains, false)].filter((key) => variants.has(key)) : []);
  if (both.size === 0) return chains;
  const systems = groupEquations(equationsByDisplay(chains), new Definitions(chains))
    .filter((group) => group.length > 1)
    .map((group) => group.map(({ chain }) => chain))
    .map((own) => ({ start: own[0].index, plain: keysIn(own, false), variant: keysIn(own, true) }));
  // A shape that the text never introduces, and never sets beside the other, can only be a slip for that other.
  const alone = chains.map((chain) => ({ ...chain, sides: chain.sides.slice(0, 1).filter((side) => wholeName(side)) }));
  const [plainAlone, variantAlone] = [keysIn(alone, false), keysIn(alone, true)];
  const standTogether = (key: string): boolean =>
    chains.some((chain) => keysIn([chain], true).has(key) && keysIn([chain], false).has(key));
  for (const key of both) {
    const hasPlain = plainAlone.has(key) || systems.some(({ plain }) => plain.has(key));
    const hasVariant = variantAlone.has(key) || systems.some(({ variant }) => variant.has(key));
    if (!(hasPlain && hasVariant) && !standTogether(key)) both.delete(key);
  }
  const keepsVariantAt = (key: string, index: number): boolean => {
    const users = systems.filter(({ plain, variant }) => plain.has(key) || variant.has(key));
    const system = users.findLast(({ start }) => start <= index) ?? users[0];
    return system !== undefined && !system.plain.has(key);
  };
  const apart = (run: Tokens, index: number): Tokens =>
    run.map((token, at) => {
      if (!hasTwoShapes(token)) return mapInside(token, (inner) => apart(inner, index));
      const key = keyAt(run, at);
      const keepsVariant = keepsVariantAt(key, index);
      if (!both.has(key) || isVariantLetter(token) === keepsVariant) return token;
      return { ...token, text: `${keepsVariant ? "straight" : "var"}${token.text}` };
    });
  return chains.map((chain) => ({ ...chain, sides: chain.sides.map((side) => apart(side, chain.index)) }));
}

/** Gives a name that was read on its own at a place, as those of values are, the shape that it has in the chains. */
export function shapeNamer(chains: readonly Chain[]): (name: string, place: Place) => string {
  const renamed = chains
    .flatMap(({ sides }) => sides.flatMap(runsIn).flat())
    .flatMap((token) => (token.kind === "letter" && /^(?:var|straight)/.test(token.text) ? token : []));
  return (name, { source, span }) => {
    const { stem } = parseSymbol(name);
    const letter = renamed.find(
      ({ place, text }) => place.source === source && place.span.start === span.start && text.endsWith(stem),
    );
    return letter ? symbolName({ ...parseSymbol(name), stem: letter.text }) : name;
  };
}
