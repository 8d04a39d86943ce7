import { EXCLUDED_RULES_KEY, unknownRuleWarnings } from "../plan/excluded-rules.js";
import { SparkError, warn } from "../values/errors.js";
import type { Channel } from "./channel.js";

/** One `conf.set`, `conf.unset` or SQL `SET` of a key. */
export interface Assignment {
  /** Undefined for a key that was unset. */
  readonly value: string | undefined;
  /** A later call has a larger number. */
  readonly time: number;
}

/** A session's settings at the moment when an action was called. */
export interface SettingsSnapshot {
  readonly time: number;
  /** Whether the action was called inside `conf.during()`. */
  readonly isScoped: boolean;
  /** These include what earlier SQL has set, even if that SQL ended after the snapshot was taken. */
  assignments(): ReadonlyMap<string, Assignment>;
  /** Tells the session that this action, which is SQL, has changed a setting on the server. */
  recordSqlChange(key: string, value: string | undefined): void;
}

/** What the settings need to know of one action. */
export interface Turn {
  readonly snapshot: SettingsSnapshot;
  readonly signal: AbortSignal;
  /**
   * Settles when all earlier actions have ended. Spark reads settings while it runs one, so they must not change until
   * then.
   */
  readonly earlierActions: Promise<unknown>;
}

/** The settings of a local session or of this client. They are not sent to the server. */
const CLIENT_ONLY = new Set(["spark.master", "spark.app.name", "spark.ui.showConsoleProgress"]);

/** The local engine knows only UTC. Without this, the same code would give other dates on a server in another zone. */
const DEFAULTS: ReadonlyMap<string, string> = new Map([["spark.sql.session.timeZone", "UTC"]]);

/**
 * What the server has after a call that failed or was cut off. It equals no value, so the next action sends the key
 * again.
 */
const UNKNOWN = Symbol("unknown");

/** Keeps the settings of a session on a server in line with those of the client's session, in both directions. */
export class RemoteSettings {
  /** What the server has for each key that this client has assigned. */
  private readonly sent = new Map<string, string | undefined | typeof UNKNOWN>();
  /** The time of the last snapshot that was sent. */
  private sentUpTo = 0;
  /**
   * What the server had before the first `conf.during()`, to go back to. It may hold secrets, so it cannot be printed.
   */
  #beforeScopes?: ReadonlyMap<string, string | undefined>;

  constructor(private readonly channel: Channel) {}

  /**
   * Gives the server the settings of an action, by sending what has been assigned or has changed since the last action.
   */
  async send(turn: Turn): Promise<void> {
    const { snapshot, signal } = turn;
    if (snapshot.isScoped) this.#beforeScopes ??= await this.all(signal);
    const assignments = snapshot.assignments();
    for (const key of new Set([...DEFAULTS.keys(), ...assignments.keys(), ...this.sent.keys()])) {
      if (CLIENT_ONLY.has(key)) continue;
      const assignment = assignments.get(key);
      const value = assignment?.value ?? DEFAULTS.get(key) ?? (assignment ? undefined : this.#beforeScopes?.get(key));
      const isChanged = !this.sent.has(key) || value !== this.sent.get(key);
      // A new assignment of the same value is sent too, since another client may share the session.
      const isNew = (assignment?.time ?? 0) > this.sentUpTo;
      if (isChanged) await turn.earlierActions;
      if (isChanged || isNew) await this.assign(key, value, signal);
    }
    this.sentUpTo = snapshot.time;
  }

  /** Runs SQL that may change settings, and tells the client's session of those that it did change. */
  async following<T>(sql: () => Promise<T>, { snapshot, signal, earlierActions }: Turn): Promise<T> {
    await earlierActions;
    const before = await this.all(signal);
    const result = await sql();
    const after = await this.all(signal);
    for (const key of new Set([...before.keys(), ...after.keys()])) {
      if (before.get(key) === after.get(key)) continue;
      this.sent.set(key, after.get(key));
      snapshot.recordSqlChange(key, after.get(key));
    }
    return result;
  }

  private async all(signal: AbortSignal): Promise<Map<string, string | undefined>> {
    const { pairs = [] } = await this.channel.call("Config", { operation: { getAll: {} } }, signal);
    return new Map(pairs.map(({ key, value }) => [key, value]));
  }

  private async assign(key: string, value: string | undefined, signal: AbortSignal): Promise<void> {
    const operation = value === undefined ? { unset: { keys: [key] } } : { set: { pairs: [{ key, value }] } };
    const isRepeated = this.sent.get(key) === value;
    if (key === EXCLUDED_RULES_KEY && value !== undefined && !isRepeated) unknownRuleWarnings(value).forEach(warn);
    this.sent.set(key, UNKNOWN);
    try {
      const { warnings = [] } = await this.channel.call("Config", { operation }, signal);
      if (!isRepeated) warnings.forEach(warn);
    } catch (error) {
      if (!(error instanceof SparkError)) throw error;
      if (!error.condition.startsWith("CANNOT_MODIFY")) throw withAdvice(error, key);
      if (value !== undefined && !isRepeated)
        warn(`"${key}" was fixed when the server started, so it is ignored here.`);
    }
    this.sent.set(key, value);
  }
}

/**
 * `conf.set()` returns before the server has seen the value, so a refusal comes with a later action, and has to say
 * why.
 */
function withAdvice(error: SparkError, key: string): SparkError {
  if (!error.condition.startsWith("INVALID_CONF_VALUE") && !error.detail.includes(`'${key}'`)) return error;
  const advice = `No action can run until spark.conf.set() gives "${key}" another value, or spark.conf.unset() removes it.`;
  return Object.assign(
    new SparkError(error.condition, `${error.detail}\n${advice}`),
    error.cause && { cause: error.cause },
  );
}
