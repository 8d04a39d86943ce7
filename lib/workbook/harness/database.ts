import { once } from "node:events";
import { connect, createServer, type AddressInfo } from "node:net";
import { pipeline } from "node:stream";
import { startDatabase } from "../database/start.js";

/** An embedded database behind a proxy that counts the connections. */
export async function watchedDatabase(): Promise<{
  /** The address to give to the learner's code. */
  readonly url: string;
  /** The connections that have been opened so far. */
  connections: number;
}> {
  const address = new URL((await startDatabase("")).url);
  const { hostname: host, port } = address;
  const proxy = createServer({ noDelay: true }, (client) => {
    watched.connections++;
    const database = connect({ host, port: Number(port), noDelay: true });
    pipeline(client, database, client, () => undefined);
  });
  await once(proxy.listen(0, host).unref(), "listening");
  address.port = String((proxy.address() as AddressInfo).port);
  const watched = { url: address.href, connections: 0 };
  return watched;
}
