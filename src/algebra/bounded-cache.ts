/**
 * Remembers the results of a function that depends on its key alone, and forgets those that have not been asked for
 * lately. It holds two generations of at most `capacity` results each.
 */
export class BoundedCache<T> {
  private recent = new Map<string, T>();
  private older = new Map<string, T>();

  constructor(private readonly capacity: number) {}

  get(key: string, compute: (key: string) => T): T {
    const known = this.recent.get(key);
    if (known !== undefined) return known;
    const value = this.older.get(key) ?? compute(key);
    if (this.recent.size >= this.capacity) {
      this.older = this.recent;
      this.recent = new Map();
    }
    this.recent.set(key, value);
    return value;
  }
}
