import { SparkError, warn } from "../values/errors.js";
import type { Channel } from "./channel.js";

/** These say how to run a local session, or this client. The server is not told. */
const CLIENT_ONLY = new Set(["spark.master", "spark.app.name", "spark.ui.showConsoleProgress"]);

/** The local engine knows only UTC. Without this, the same code would give other dates on a server in another zone. */
const DEFAULTS = [["spark.sql.session.timeZone", "UTC"]] as const;

/** Brings the server's settings in line with those of the session, by sending what has changed. */
export class RemoteSettings {
  private readonly sent = new Map<string, string>();

  async send(channel: Channel, values: ReadonlyMap<string, string>, signal: AbortSignal): Promise<void> {
    const wanted = new Map([...DEFAULTS, ...values].filter(([key]) => !CLIENT_ONLY.has(key)));
    for (const key of new Set([...wanted.keys(), ...this.sent.keys()])) {
      const value = wanted.get(key);
      if (value === this.sent.get(key)) continue;
      const operation = value === undefined ? { unset: { keys: [key] } } : { set: { pairs: [{ key, value }] } };
      try {
        const { warnings = [] } = await channel.call("Config", { operation }, { signal });
        warnings.forEach(warn);
      } catch (error) {
        if (!(error instanceof SparkError && error.condition.startsWith("CANNOT_MODIFY"))) throw error;
        if (value !== undefined) warn(`"${key}" was fixed when the server started, so it is ignored here.`);
      }
      if (value === undefined) this.sent.delete(key);
      else this.sent.set(key, value);
    }
  }
}
