import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { root } from "../helpers/cli.ts";

/** What is inside these is not promised: a model is only passed on, and an error is only caught. */
const OPAQUE = new Set(["Model", "InputError"]);

/** The project's own types that the exports mention, directly or through each other, and that are not exported. */
function unnameableTypes() {
  const entry = join(root, "src/index.ts");
  const options = { allowImportingTsExtensions: true, module: ts.ModuleKind.NodeNext, noLib: true, types: [] };
  const program = ts.createProgram([entry], options);
  const checker = program.getTypeChecker();
  const resolved = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry))).map(resolved);
  const [seen, missing] = [new Set(), new Set()];

  function follow(symbol) {
    if (seen.has(symbol) || OPAQUE.has(symbol.name)) return;
    seen.add(symbol);
    for (const declaration of symbol.declarations ?? []) visit(declaration);
  }

  function visit(node) {
    if (ts.isBlock(node)) return;
    // `T["a"]` and `Pick<T, "a">` take some members, and the rest of T does not show.
    if (ts.isIndexedAccessTypeNode(node) || ["Pick", "Omit"].includes(node.typeName?.text ?? node.expression?.text))
      return;
    // A type that is only extended or intersected need not be named: its members are those of the type that extends it.
    const isReference = ts.isTypeReferenceNode(node);
    const name = isReference ? node.typeName : ts.isExpressionWithTypeArguments(node) && node.expression;
    const found = name && checker.getSymbolAtLocation(name);
    const symbol = found && resolved(found);
    const isOurs = symbol?.declarations?.length > 0 && !(symbol.flags & ts.SymbolFlags.TypeParameter);
    if (isOurs) {
      if (isReference && !ts.isIntersectionTypeNode(node.parent) && !exported.includes(symbol))
        missing.add(`${symbol.name} of ${symbol.declarations[0].getSourceFile().fileName}`);
      follow(symbol);
    }
    ts.forEachChild(node, visit);
  }

  exported.forEach(follow);
  return { missing: [...missing], count: seen.size };
}

test("every type that a public function takes or returns can be imported by name", () => {
  const { missing, count } = unnameableTypes();
  expect(missing).toEqual([]);
  expect(count).toBeGreaterThan(50);
});
