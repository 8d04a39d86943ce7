import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { createServer as createTlsServer } from "node:tls";
import { execa } from "execa";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { SparkSession } from "../../lib/index.js";
import { freePorts } from "../../lib/workbook/kernel/connection.js";
import { findRoot } from "../../lib/workbook/root.js";
import { testFolder } from "../support/spark.js";
import { server } from "./support/both.js";

const { root, path, file } = testFolder();

function session(url = server.url) {
  const spark = SparkSession.builder().remote(url).create();
  onTestFinished(() => spark.stop());
  return spark;
}

/** Passes connections on to Spark, and cuts each one after so many bytes have come back. */
async function relay(create, bytesBeforeCut = Infinity) {
  const state = { cuts: 0 };
  const listener = create((near) => {
    const far = connect(server.port, "127.0.0.1");
    const cut = () => [near, far].forEach((socket) => socket.destroy());
    near.on("error", cut).on("close", cut).pipe(far).on("error", cut).pipe(near);
    far.on("data", () => {
      if (far.bytesRead <= bytesBeforeCut) return;
      state.cuts++;
      cut();
    });
  });
  await new Promise((resolve) => listener.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void listener.close());
  return Object.assign(state, { port: listener.address().port });
}

test("a result comes whole over a line that keeps breaking", async () => {
  const line = await relay(createServer, 1_000_000);
  const spark = session(`sc://127.0.0.1:${line.port}/;token=${server.token}`);
  const ids = (await spark.range(0, 500_000, 1, 50).toArquero()).array("id");
  expect(line.cuts).toBeGreaterThan(2);
  expect([ids.length, ids.every((id, row) => Number(id) === row)]).toEqual([500_000, true]);
});

test("rows larger than a message go both ways", async () => {
  const spark = session(`${server.url};grpc_max_message_size=100000`);
  const rows = Array.from({ length: 12_000 }, (_, id) => ({ id, text: id % 7 ? String(id) : null }));
  rows[5].text = "é".repeat(150_000);
  expect(await spark.createDataFrame(rows, "id INT, text STRING").collect()).toEqual(rows);
});

describe("settings", () => {
  const KEY = "spark.sql.shuffle.partitions";
  const ZONE = "spark.sql.session.timeZone";
  /** The value that the client knows, and the value that the server has. */
  const values = async ({ conf }, key = KEY) => [conf.get(key), await conf.fetch(key)];

  test("follow conf and SQL in the order of their calls", async () => {
    const spark = session();
    spark.conf.set(KEY, 3);
    await spark.sql(`SET ${KEY} = 5`);
    expect(await values(spark)).toEqual(["5", "5"]);
    spark.conf.set(KEY, 3);
    expect(await values(spark)).toEqual(["3", "3"]);

    spark.sql(`SET ${KEY} = 6`);
    const between = spark.conf.fetch(KEY);
    spark.conf.set(KEY, 3);
    expect([await between, await values(spark)]).toEqual(["6", ["3", "3"]]);

    await spark.sql("SET spark.sql.ansi.enabled = false");
    spark.conf.unset("spark.sql.ansi.enabled");
    expect(await values(spark, "spark.sql.ansi.enabled")).toEqual(["true", "true"]);

    await spark.sql("SET TIME ZONE 'Asia/Tokyo'");
    expect(await values(spark, ZONE)).toEqual(["Asia/Tokyo", "Asia/Tokyo"]);
    await spark.sql("RESET");
    expect([await values(spark), await spark.conf.fetch(ZONE), spark.conf.getAll()]).toEqual([
      ["200", "200"],
      "UTC",
      {},
    ]);
  });

  test("of during() give way again to those of SQL, and of the server itself", async () => {
    const spark = session();
    const configured = "spark.sql.artifact.isolation.enabled";
    await spark.sql(`SET ${KEY} = 5`);
    const inside = await spark.conf.during({ [KEY]: 2, [configured]: false }, async () => {
      const first = await values(spark);
      await spark.sql(`SET ${KEY} = 9`);
      return [first, await values(spark)].flat();
    });
    expect([inside, await values(spark)]).toEqual([
      ["2", "2", "9", "9"],
      ["5", "5"],
    ]);
    expect(await spark.conf.fetch(configured)).toBe("true");
  });

  test("of actions that run side by side do not mix", async () => {
    const spark = session();
    const zones = ["Asia/Tokyo", "America/Lima", "Europe/Paris"];
    const seen = zones.map((zone) =>
      spark.conf.during({ [ZONE]: zone }, () => spark.range(1).selectExpr("current_timezone() zone").first()),
    );
    expect((await Promise.all(seen)).map(({ zone }) => zone)).toEqual(zones);
  });

  test("that the server refuses stop each action, and say how to go on", async () => {
    const spark = session();
    spark.conf.set(KEY, "many");
    await expect(spark.range(1).schema()).rejects.toThrow(/INVALID_CONF_VALUE[^]*spark.conf.unset/);
    await expect(spark.range(1).schema()).rejects.toThrow("INVALID_CONF_VALUE");
    spark.conf.set(KEY, 4);
    expect(await values(spark)).toEqual(["4", "4"]);
  });
});

test("a wrong token is refused, and is not repeated", async () => {
  const error = await session(`sc://127.0.0.1:${server.port}/;token=hunter2`)
    .range(1)
    .count()
    .catch((thrown) => thrown);
  expect([error.condition, error.stack.includes("hunter2")]).toEqual(["UNAUTHENTICATED", false]);
});

test("TLS works with a certificate that is trusted, and only then", async () => {
  const key = path("key.pem");
  const cert = path("cert.pem");
  await execa("openssl", [
    "req",
    "-x509",
    "-newkey",
    "rsa:2048",
    "-nodes",
    "-keyout",
    key,
    "-out",
    cert,
    "-subj",
    "/CN=localhost",
    "-addext",
    "subjectAltName=DNS:localhost",
  ]);
  const line = await relay((accept) =>
    createTlsServer({ key: readFileSync(key), cert: readFileSync(cert), ALPNProtocols: ["h2"] }, accept),
  );
  const script = `import { SparkSession } from "shufflebook"; console.log(await SparkSession.builder().getOrCreate().range(7).count());`;
  const SPARK_REMOTE = `sc://localhost:${line.port}/;use_ssl=true;token=${server.token}`;
  const run = (env) =>
    execa(process.execPath, ["--input-type=module", "-e", script], {
      cwd: findRoot(),
      // gRPC's own variable would take the place of Node's certificates.
      env: { SPARK_REMOTE, NO_COLOR: "1", GRPC_DEFAULT_SSL_ROOTS_FILE_PATH: "", ...env },
      reject: false,
      all: true,
    });
  expect((await run({ NODE_EXTRA_CA_CERTS: cert })).all).toBe("7");
  const { all } = await run({});
  expect(all).toMatch(/CONNECTION_FAILED.*certificate/);
  expect(all).not.toContain(server.token);
});

test("an interrupt cancels the job on the server, which frees its cores", async () => {
  const spark = session();
  const write = vi.spyOn(process.stderr, "write").mockImplementation(() => true);
  process.stderr.isTTY = true;
  onTestFinished(() => {
    process.stderr.isTTY = false;
    write.mockRestore();
  });
  const endless = expect(spark.range(0, 1e15, 1, 2).filter("hash(id) = id").count()).rejects.toThrow(
    "SPARK_JOB_CANCELLED",
  );
  await vi.waitUntil(() => write.mock.lastCall?.[0].includes("(0 + 2) / 2"), 60_000);
  spark.backend.cancelJobs("the kernel was interrupted");
  await endless;
  expect([spark.lastJob().status, await spark.range(9).count()]).toEqual(["failed", 9]);
});

test("stop drops the session's caches and closes it on the server", async () => {
  const url = `${server.url};session_id=${randomUUID()}`;
  const spark = session(url);
  const witness = session();
  await spark.range(4321).cache().count();
  expect((await witness.range(4321).storageLevel()).useMemory).toBe(true);
  await spark.stop();
  expect((await witness.range(4321).storageLevel()).useMemory).toBe(false);
  await expect(spark.range(1).count()).rejects.toThrow("has been stopped");
  await expect(session(url).range(1).count()).rejects.toThrow("SESSION_CLOSED");
});

test("npm run spark starts two executor processes, and Ctrl-C stops it all", async () => {
  const [port] = await freePorts(1);
  file("{}", "package.json");
  const env = {
    SPARK_HOME: server.home,
    // Three JVMs run one query, which is too little to repay the optimizing compiler.
    JAVA_TOOL_OPTIONS: "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
    ...(server.javaHome && { JAVA_HOME: server.javaHome }),
  };
  const args = [`${findRoot()}/bin/shufflebook.js`, "spark", "--port", String(port), "--executors", "2"];
  const command = execa(process.execPath, args, { cwd: root, env, reject: false });
  onTestFinished(() => void command.kill());
  const lines = command.iterable({ preserveNewlines: false })[Symbol.asyncIterator]();
  const lastWord = async () => (await lines.next()).value?.split(" ").at(-1) ?? expect.fail((await command).stderr);
  const url = await lastWord();
  const ui = await lastWord();

  expect(await session(url).range(0, 100, 1, 8).repartition(3).count()).toBe(100);
  const [{ id }] = await (await fetch(`${ui}/api/v1/applications`)).json();
  await expect
    .poll(async () => (await (await fetch(`${ui}/api/v1/applications/${id}/executors`)).json()).length, {
      timeout: 60_000,
    })
    .toBe(3);
  expect((await execa(process.execPath, args, { cwd: root, env, reject: false })).stderr).toContain(
    `Port ${port} is taken`,
  );
  command.kill("SIGINT");
  expect((await command).exitCode).toBe(0);
  await expect(session(url).range(1).count()).rejects.toThrow("CONNECTION_FAILED");
});
