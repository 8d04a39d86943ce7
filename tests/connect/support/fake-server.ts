import { Server, ServerCredentials } from "@grpc/grpc-js";
import { onTestFinished } from "vitest";
import { vectorOf } from "../../../lib/columns/build.js";
import { encodeRows } from "../../../lib/connect/arrow.js";
import { PROTOCOL } from "../../../lib/connect/channel.js";
import { SparkSession } from "../../../lib/index.js";

export const SCHEMA = {
  responseId: "schema",
  schema: { struct: { fields: [{ name: "n", dataType: { integer: {} } }] } },
};
export const COMPLETE = { responseId: "end", resultComplete: {} };

/** A response with these rows, the first of which is also its offset. */
export function rows(...values: number[]) {
  const data = encodeRows([{ name: "n", type: "int", nullable: true }], {
    length: values.length,
    columns: [vectorOf("int", values)],
  });
  return { responseId: `from ${values[0]}`, arrowBatch: { data, rowCount: values.length, startOffset: values[0] } };
}

/** A server that notes its calls, and answers each stream with the next of `scripts`. A step that has a `code` is an error. */
export async function fakeServer(scripts: object[][] = [], parameters = "") {
  const calls = [];
  const server = new Server();
  for (const method of PROTOCOL.lookupService("SparkConnectService").methodsArray) {
    const { name, resolvedRequestType: asked, resolvedResponseType: answered, responseStream } = method;
    const handle = async (call, reply) => {
      calls.push({ name, request: call.request, headers: call.metadata.getMap() });
      if (!responseStream) return reply(null, { serverSideSessionId: "one" });
      for (const step of scripts.shift() ?? [{ code: 14, details: "gone" }]) {
        if ("hangs" in step) return;
        if ("code" in step) return call.emit("error", step);
        await new Promise((resolve) => call.write(step, resolve));
      }
      call.end();
    };
    const encode = (message) => Buffer.from(answered.encode(answered.fromObject(message)).finish());
    server.register(
      `/spark.connect.SparkConnectService/${name}`,
      handle,
      encode,
      (bytes) => asked.decode(bytes).toJSON(),
      responseStream ? "serverStream" : "unary",
    );
  }
  const port = await new Promise((resolve) =>
    server.bindAsync("127.0.0.1:0", ServerCredentials.createInsecure(), (_, bound) => resolve(bound)),
  );
  const url = `sc://127.0.0.1:${port}/${parameters}`;
  const spark = SparkSession.builder().remote(url).create();
  onTestFinished(() => spark.stop().then(() => server.forceShutdown()));
  return { url, spark, calls, names: () => calls.map(({ name }) => name).filter((name) => name !== "Config") };
}
