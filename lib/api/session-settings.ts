import { host } from "#platform";
import type { Assignment, SettingsSnapshot } from "../connect/settings.js";

/** The session's own settings, or those of one call of `conf.during()`. */
interface Layer {
  readonly given: Map<string, Assignment>;
  /**
   * What SQL has set on a server. That is known only when the statement has run, and the program may have set the same
   * key again by then. So the two are kept apart, and the assignment that was called later wins.
   */
  readonly fromSql: Map<string, Assignment>;
}

/** The assignment in force for each key. The layers come outermost first. */
function assignmentsIn(layers: readonly Layer[]): Map<string, Assignment> {
  const assignments = new Map<string, Assignment>();
  for (const { given, fromSql } of layers) {
    for (const [key, assignment] of given) assignments.set(key, assignment);
    for (const [key, assignment] of fromSql) {
      if (assignment.time > (given.get(key)?.time ?? 0)) assignments.set(key, assignment);
    }
  }
  return assignments;
}

/** A change goes to the nearest scope that names the key, or else to the session. */
const layerOf = (key: string, layers: readonly Layer[]): Layer =>
  layers.findLast(({ given }) => given.has(key)) ?? layers[0];

/**
 * The settings that were given to a session, as text. A scope changes some of them for one function and all that it
 * awaits. The session's own values are never touched, so there is nothing to put back when that function fails or is
 * stopped, and two scopes can run side by side.
 */
export class SessionSettings {
  private readonly own: Layer = { given: new Map(), fromSql: new Map() };
  /** The scopes around the running code, outermost first. */
  private readonly scopes = host.newAsyncScope<readonly Layer[]>();
  /** Counts assignments and snapshots, to put them in order. */
  private clock = 0;

  constructor(values: ReadonlyMap<string, string>) {
    for (const [key, value] of values) this.set(key, value);
  }

  /** The settings as the running code sees them. */
  current(): ReadonlyMap<string, string> {
    const values = new Map<string, string>();
    for (const [key, { value }] of assignmentsIn(this.layers())) {
      if (value !== undefined) values.set(key, value);
    }
    return values;
  }

  /** The settings for an action that is called now, and has to wait for its turn on a server. */
  snapshot(): SettingsSnapshot {
    const time = ++this.clock;
    const layers = this.layers().map(({ given, fromSql }) => ({ given: new Map(given), fromSql }));
    return {
      time,
      isScoped: layers.length > 1,
      assignments: () => assignmentsIn(layers),
      recordSqlChange: (key, value) => layerOf(key, layers).fromSql.set(key, { value, time }),
    };
  }

  get(key: string): string | undefined {
    return this.current().get(key);
  }

  set(key: string, value: string): void {
    layerOf(key, this.layers()).given.set(key, this.assignment(value));
  }

  unset(key: string): void {
    layerOf(key, this.layers()).given.set(key, this.assignment(undefined));
  }

  /** Runs `work` in a new scope, which takes whatever `work` sets these keys to. */
  within<T>(keys: readonly string[], work: () => T): T {
    const given = new Map(keys.map((key) => [key, this.assignment(this.get(key))]));
    const outer = this.scopes.getStore() ?? [];
    return this.scopes.run([...outer, { given, fromSql: new Map() }], work);
  }

  /** Node follows every promise for as long as a scope may be in use, so a stopped session lets go of its scopes. */
  release(): void {
    this.scopes.disable();
  }

  private layers(): Layer[] {
    return [this.own, ...(this.scopes.getStore() ?? [])];
  }

  private assignment(value: string | undefined): Assignment {
    return { value, time: ++this.clock };
  }
}
