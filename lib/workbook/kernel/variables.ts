/** Where TypeScript sets all of a script's variables to undefined, before its first statement. */
const DECLARATIONS = /(?<=^Object\.defineProperty\(exports, "__esModule", .*\n)((exports\.\S+ = )+void 0;\n)+/m;

/**
 * The variables that cells share. A cell that fails keeps those that it has set, as in a Python notebook. A variable
 * that the cell has not reached keeps its earlier value. If it has none, reading it throws an error that names the cell
 * to run again.
 *
 * To that end, each name that a cell declares starts as a placeholder: a getter for the earlier value, and a setter
 * that turns the placeholder into a plain property.
 */
export class Variables {
  /** What a compiled cell knows as `exports`. Each variable is a property of it. */
  readonly exports: Record<string, unknown> = Object.create(null);
  /**
   * The getters that stand in for variables which have been declared and not yet set, each with whether it has a value.
   */
  private readonly placeholders = new WeakMap<object, { hasValue: boolean }>();
  private lastDeclared: string[] = [];

  /**
   * Notes the names that a cell's script declares, and gives the script without the lines that would wipe their values.
   */
  declare(script: string, cell: number): string {
    const [declarations = ""] = DECLARATIONS.exec(script) ?? [];
    this.lastDeclared = [...declarations.matchAll(/exports\.(\S+)/g)].map(([, name]) => name);
    for (const name of this.lastDeclared) this.addPlaceholder(name, cell);
    // The lines stay, empty, so that the script's source map still fits.
    return script.replace(DECLARATIONS, declarations.replace(/.+/g, ""));
  }

  /** Once a cell has run to its end, what it has not set was declared with no value. */
  complete(): void {
    for (const name of this.lastDeclared) if (this.placeholderOf(name)) this.set(name, undefined);
  }

  /** Gives a variable's value and drops it, so that a large result of a cell's last line can be freed. */
  take(name: string): unknown {
    const value = this.exports[name];
    this.set(name, undefined);
    return value;
  }

  private addPlaceholder(name: string, cell: number): void {
    const hasValue = this.placeholderOf(name)?.hasValue ?? name in this.exports;
    const earlier = hasValue ? this.exports[name] : undefined;
    function get(): unknown {
      if (hasValue) return earlier;
      throw new ReferenceError(
        `${name} has no value, because cell [${cell}] ended before it was set. Run that cell again.`,
      );
    }
    this.placeholders.set(get, { hasValue });
    Object.defineProperty(this.exports, name, { get, set: (value) => this.set(name, value), configurable: true });
  }

  private placeholderOf(name: string): { hasValue: boolean } | undefined {
    const get = Object.getOwnPropertyDescriptor(this.exports, name)?.get;
    return get && this.placeholders.get(get);
  }

  private set(name: string, value: unknown): void {
    Object.defineProperty(this.exports, name, { value, writable: true, configurable: true });
  }
}
