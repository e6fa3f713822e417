/** LaTeX's counters, from which sections, equations and theorems take the numbers that a reader sees. */
export class Counters {
  private readonly values = new Map<string, number>();
  /** The counter whose number each starts with, and which resets it. */
  private readonly outer = new Map([
    ["subsection", "section"],
    ["subsubsection", "subsection"],
  ]);
  private isAppendix = false;

  numberWithin(name: string, outer: string): void {
    const wouldLoop = this.chain(outer).includes(name);
    if (!wouldLoop) this.outer.set(name, outer);
  }

  /** A counter and those that it is numbered within, the innermost first. */
  private chain(name: string): string[] {
    const outer = this.outer.get(name);
    return outer === undefined ? [name] : [name, ...this.chain(outer)];
  }

  set(name: string, value: number): void {
    if (Number.isInteger(value)) this.values.set(name, value);
  }

  startAppendix(): void {
    this.isAppendix = true;
    this.values.set(this.chain("section").at(-1)!, 0);
  }

  /** Steps a counter, and gives its number as printed. */
  next(name: string): string {
    if (name === "chapter" && !this.values.has(name)) {
      for (const inner of ["section", "equation", "table", "figure"]) {
        if (!this.outer.has(inner)) this.numberWithin(inner, name);
      }
    }
    this.values.set(name, (this.values.get(name) ?? 0) + 1);
    for (const inner of this.outer.keys()) {
      if (inner !== name && this.chain(inner).includes(name)) this.values.set(inner, 0);
    }
    const lettered = this.isAppendix ? this.chain("section").at(-1) : undefined;
    const printed = (counter: string): string => {
      const value = this.values.get(counter) ?? 0;
      return counter === lettered && value > 0 ? letter(value).toUpperCase() : String(value);
    };
    return this.chain(name).reverse().map(printed).join(".");
  }
}

/** a for 1, b for 2. */
export const letter = (count: number): string => String.fromCharCode(97 + ((count - 1) % 26));
