import { Address } from "../connect/address.js";
import { SparkError, warn } from "../values/errors.js";
import { requireText, type OptionValue } from "./arguments.js";
import { checkedValue } from "./runtime-config.js";
import { host } from "#platform";

/** What a builder needs of the class of sessions. */
export interface Sessions<Session> {
  create(values: Map<string, string>, address?: Address): Session;
  /** The running session with these settings applied, or else a new one, which then is the running one. */
  getOrCreate(values: Map<string, string>, address?: Address): Session;
}

/** `SparkSession.builder()`: it gathers settings, and then makes a session. */
export class SessionBuilder<Session> {
  private readonly values = new Map<string, string>();
  private address?: Address;

  /** @internal */
  constructor(private readonly sessions: Sessions<Session>) {}

  /**
   * `local[N]` starts N executors, and `local[*]`, the default, one for each core. `local[N,F]` tries a task up to F
   * times.
   */
  master(master: string): this {
    if (/^\s*sc:/i.test(master))
      throw new SparkError("INVALID_CONF_VALUE", "A connection string goes to remote(), and not to master().");
    return this.config("spark.master", checkedValue("spark.master", master, false));
  }

  /** Runs the session's queries on a Spark Connect server, such as `sc://localhost:15002`. */
  remote(url: string): this {
    this.address = new Address(requireText(url, "A connection string"));
    return this;
  }

  /** Names the application, by setting `spark.app.name`. */
  appName(name: string): this {
    return this.config("spark.app.name", name);
  }

  /** Gives the session a setting. Some, such as `spark.executor.memory`, can be set only here. */
  config(key: string, value: OptionValue): this;
  /** Gives the session several settings at once. They are checked when it is made. */
  config(settings: Readonly<Record<string, OptionValue>>): this;
  config(keyOrSettings: string | Readonly<Record<string, OptionValue>>, value?: OptionValue): this {
    const settings = typeof keyOrSettings === "string" ? { [keyOrSettings]: value as OptionValue } : keyOrSettings;
    for (const [key, given] of Object.entries(settings)) {
      if (key === "spark.remote") this.remote(given as string);
      else this.values.set(key, String(given));
    }
    return this;
  }

  /**
   * The running session with these settings applied to it, or else a new one. `SPARK_REMOTE` takes the place of any
   * master.
   */
  getOrCreate(): Session {
    const address = this.addressOf(true);
    return this.sessions.getOrCreate(this.checkedValues(address), address);
  }

  /** A new session, whether or not one is running. With a master it is local, whatever `SPARK_REMOTE` says. */
  create(): Session {
    const address = this.addressOf(false);
    return this.sessions.create(this.checkedValues(address), address);
  }

  private addressOf(overrulesMaster: boolean): Address | undefined {
    const hasMaster = this.values.has("spark.master");
    if (this.address && hasMaster)
      throw new SparkError(
        "CANNOT_CONFIGURE_SPARK_CONNECT_MASTER",
        "A session has either a master() or a remote(). Remove one of the two.",
      );
    const url = host.variable("SPARK_REMOTE");
    if (this.address || !url || (hasMaster && !overrulesMaster)) return this.address;
    const address = new Address(url);
    if (hasMaster) warn(`SPARK_REMOTE is set, so this session runs on ${address.place}, and its master is ignored.`);
    return address;
  }

  private checkedValues(address?: Address): Map<string, string> {
    return new Map([...this.values].map(([key, value]) => [key, checkedValue(key, value, !!address)]));
  }
}
