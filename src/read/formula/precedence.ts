// mathjs's parser, with nodes of our own. Only its factory is bundled: the whole library takes a second to load.
// @ts-expect-error mathjs exports its factories without types.
import { createParse } from "mathjs/number";

/** A node of mathjs's parse: an operator with its operands, or a placeholder with its arguments, if any. */
export class SyntaxNode {
  constructor(
    readonly operator: string,
    readonly operands: readonly SyntaxNode[],
    readonly slot = -1,
  ) {}
}

/** The name under which mathjs sees slot `index`. It meets no name or numeral of the user's, and so misreads none. */
export const placeholder = (index: number): string => `x${index}`;

const RELATIONS = new Map(
  Object.entries({ smaller: "<", smallerEq: "<=", larger: ">", largerEq: ">=", equal: "==", unequal: "!=" }),
);

class SymbolNode extends SyntaxNode {
  readonly isSymbolNode = true;
  constructor(name: string) {
    super("slot", [], Number(name.slice(1)));
  }
}
Object.assign(SymbolNode.prototype, { isNode: true });

class FunctionNode extends SyntaxNode {
  constructor(callee: SyntaxNode, args: SyntaxNode[]) {
    super("slot", args, callee.slot);
  }
}

class OperatorNode extends SyntaxNode {
  constructor(operator: string, _name: string, operands: SyntaxNode[]) {
    super(operands.length === 1 ? `unary ${operator}` : operator, operands);
  }
}

/** `a < b < c` is a chain of `a < b` and `b < c`. */
class RelationalNode extends SyntaxNode {
  constructor(names: string[], operands: SyntaxNode[]) {
    const links = names.map((name, i) => new SyntaxNode(RELATIONS.get(name) ?? name, operands.slice(i, i + 2)));
    super("chain", links);
  }
}

const UNUSED = "Accessor Array Assignment Block Conditional Constant FunctionAssignment Index Object Parenthesis Range";

/** The tree of a well-formed text of placeholders, operators and calls. */
export const parseSyntax: (text: string) => SyntaxNode = createParse({
  ...Object.fromEntries(UNUSED.split(" ").map((kind) => [`${kind}Node`, SyntaxNode])),
  SymbolNode,
  FunctionNode,
  OperatorNode,
  RelationalNode,
  typed: Object.assign((_: string, signatures: { string: unknown }) => signatures.string, { addConversion() {} }),
  numeric: Number,
  config: {},
});
