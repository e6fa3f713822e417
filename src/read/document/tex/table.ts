// The rows and cells of a tabular.
import { lexemeText, type Lexeme, type TexStream } from "../../latex/stream.ts";
import type { TreeBuilder } from "../builder.ts";
import type { ContainerNode } from "../tree.ts";

const MOST_SPANNED = 100;

/** The columns that a specification such as `l>{$}c<{$}` sets as mathematics. */
function mathColumns(specification: string): Set<number> {
  const marked = specification.replace(/>\s*\{[^{}]*(?:\$|\\\()[^{}]*\}/g, "$");
  const repeated = marked.replace(/\*\s*\{(\d\d?)\}\s*\{((?:[^{}]|\{[^{}]*\})*)\}/g, (_, count, columns) =>
    columns.repeat(Number(count)),
  );
  const columns = repeated.replace(/\{(?:[^{}]|\{[^{}]*\})*\}|\[.*?\]/g, "").match(/\$?[a-zA-Z]/g) ?? [];
  return new Set(columns.flatMap((column, i) => (column[0] === "$" ? [i] : [])));
}

export class TexTable {
  readonly node: ContainerNode | undefined;
  private readonly mathColumns: Set<number>;
  private column = 0;
  private braces = 0;
  private isCellOpen = false;

  /** Opens the table whose `\begin{name}` has just been read. */
  constructor(
    private readonly tree: TreeBuilder,
    private readonly stream: TexStream,
    name: string,
    place: Lexeme,
  ) {
    if (/^(?:tabular[xy*]|xltabular)$/.test(name)) stream.argument();
    stream.optionalArgument();
    this.mathColumns = mathColumns(lexemeText(stream.argument()));
    this.node = tree.open({ kind: "table", place });
  }

  private count(): number {
    const count = Math.round(Number(lexemeText(this.stream.argument())));
    return count >= 1 ? Math.min(count, MOST_SPANNED) : 1;
  }

  /** Opens the cell that starts with `first`, and says whether that token is used up. */
  private openCell(first: Lexeme): boolean {
    const { stream } = this;
    let [columnSpan, rowSpan] = [1, 1];
    const spansColumns = first.text === "\\multicolumn";
    if (spansColumns) {
      columnSpan = this.count();
      stream.argument();
      stream.putBack([{ ...first, text: "{" }, ...stream.argument(), { ...first, text: "}" }]);
    }
    const spansRows = first.text === "\\multirow";
    if (spansRows) rowSpan = this.multirow();
    if (this.column === 0) this.tree.open({ kind: "row", place: first });
    this.tree.open({ kind: "cell", columnSpan, rowSpan, place: first });
    const isMath = !spansColumns && !spansRows && this.mathColumns.has(this.column);
    this.isCellOpen = true;
    this.column += columnSpan;
    if (isMath) this.setAsMath(first);
    return spansColumns || spansRows || isMath;
  }

  /** Takes the arguments of `\multirow` before its content, and gives its number of rows. */
  private multirow(): number {
    this.stream.optionalArgument();
    const rows = this.count();
    this.stream.optionalArgument();
    this.stream.argument();
    this.stream.optionalArgument();
    return rows;
  }

  private setAsMath(first: Lexeme): void {
    const cell: Lexeme[] = [];
    let next: Lexeme | undefined = first;
    for (; next && !["&", "\\\\", "\\end"].includes(next.text); next = this.stream.raw()) cell.push(next);
    this.stream.putBack([
      { ...first, text: "\\(" },
      ...cell,
      { ...(next ?? first), text: "\\)" },
      ...(next ? [next] : []),
    ]);
  }

  /** Takes a token that belongs to the table itself, and says whether it was one. */
  carryOut(lexeme: Lexeme): boolean {
    const { text } = lexeme;
    if (text === "\\cmidrule") {
      this.stream.optionalArgument();
      if (this.stream.take("(")) this.stream.until(")");
      this.stream.argument();
      return true;
    }
    if (text === " " && !this.isCellOpen) return true;
    const printsNothing =
      /^(?:\\(?:par|end|\w+rule|addlinespace|rowcolor|cellcolor|hhline|end\w*(?:head|foot)|label))$/.test(text);
    if (!this.isCellOpen && !printsNothing && this.openCell(lexeme)) return true;
    if (text === "{") this.braces++;
    if (text === "}") this.braces = Math.max(0, this.braces - 1);
    if (text === "\\multirow") this.multirow();
    const endsRow = this.braces === 0 && /^\\(?:\\|tabularnewline|cr)$/.test(text);
    if (endsRow) {
      this.column = 0;
      this.skipSpacing();
    }
    if (endsRow || text === "&") [this.isCellOpen, this.braces] = [false, 0];
    return endsRow || text === "&" || text === "\\multirow";
  }

  /** Takes the `[2pt]` of `\\[2pt]`. */
  private skipSpacing(): void {
    const next = this.stream.raw();
    if (next?.text === "[") this.stream.until("]");
    else if (next && next.text !== "*") this.stream.putBack([next]);
  }
}
