import { randomUUID } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { Worker } from "node:worker_threads";
import { execa } from "execa";
import { describe, expect, test, vi } from "vitest";
import { BlockFileSystem } from "../../lib/index.js";
import { Catalog } from "../../lib/sources/catalog.js";
import { listFiles } from "../../lib/sources/listing.js";
import { CHANGES, cutShort, failWith, withFaults } from "../support/faults.js";
import { write } from "../support/light-writer.js";
import { rowArrays, sorted, testFolder, testSession } from "../support/spark.js";
import { writers } from "../../lib/platform/node/index.js";

const { path, file } = testFolder();
const spark = testSession({ "spark.sql.warehouse.dir": path("warehouse") });
const warned = vi.spyOn(console, "warn").mockImplementation(() => {});

const WRITER = join(import.meta.dirname, "../support/light-writer.js");
const start = (plan) => execa(process.execPath, [WRITER, JSON.stringify(plan)], { reject: false });

async function oldTable() {
  const root = path();
  await write(root, "create table", "old");
  return root;
}

/** Stages a write, and gives the function that commits it. */
function staged(root, kind, who) {
  let go;
  const signal = new Promise((resolve) => {
    go = resolve;
  });
  const done = write(root, kind, who, signal);
  return () => {
    go();
    return done;
  };
}

/** Whose rows a reader finds in each of the two partitions, as in "B old | B". */
function writersIn(root, route = "t") {
  const files = listFiles({ format: "json", paths: [route], directory: root, options: {} }).map((each) => each.path);
  const namesIn = (part) => files.filter((each) => each.includes(part)).map((each) => basename(each).split("-")[0]);
  return ["part=0", "part=1"].map((part) => namesIn(part).sort().join(" ")).join(" | ");
}

const columnOf = (root) => new Catalog("warehouse", root).entry("t").fields[0].name;
const workFiles = (root) =>
  fs.readdirSync(root, { recursive: true }).filter((name) => /(^|[/\\])\.(?!table)/.test(name));

/** Each kind of write, its number of renames, and what it makes of the old table. */
const KINDS = [
  ["overwrite", 2, "A | A"],
  ["append", 2, "A old | A old"],
  ["overwrite partitions", 4, "A | A"],
  ["overwrite one partition", 2, "old | A"],
  ["overwrite table", 4, "A | A"],
] as const;

describe.each(KINDS)("a writer that dies in its %s", (kind, renames, written) => {
  test.skipIf(process.platform === "win32")("by a kill after any rename harms no other writer", async () => {
    for (let after = 1; after <= renames; after++) {
      const root = await oldTable();
      const commits = ["B", "C"].map((who) => staged(root, who === "B" ? "append" : "append to table", who));
      expect((await start({ root, writes: [[kind, "A"]], after })).signal).toBe("SIGKILL");
      // The next to come is a writer, or a reader by one route or another.
      if (after % 2 === 0) expect(writersIn(root, after === 2 ? "t/part=*" : "*/part=*")).toBe("old | old");
      for (const commit of commits) await commit();
      expect([writersIn(root), columnOf(root), workFiles(root)]).toEqual(["B C old | B C old", "who", []]);
    }
  });

  test("after any change on disk leaves the old table or the new, with its own entry", async () => {
    const outcomes = new Set();
    for (let count = 1, wasCut = true; wasCut; count++) {
      const root = await oldTable();
      wasCut = await cutShort(count, CHANGES.slice(0, -1), () => write(root, kind, "A"));
      // Either half of the table may be the first to be looked at.
      const column = count % 2 === 0 && columnOf(root);
      outcomes.add(`${writersIn(root)}: ${column || columnOf(root)}`);
    }
    expect([...outcomes]).toEqual(["old | old: who", `${written}: ${kind === "overwrite table" ? "other" : "who"}`]);
  });

  test("and a second that dies after any rename of its recovery or its commit leave a third's rows", async () => {
    for (let first = 1; first <= renames; first++) {
      for (let second = 1; second <= first + 4; second++) {
        const root = await oldTable();
        const commitA = staged(root, kind, "A");
        const commitB = staged(root, "overwrite partitions", "B");
        const commitC = staged(root, "append", "C");
        expect(await cutShort(first, ["renameSync"], commitA)).toBe(true);
        expect(await cutShort(second, ["renameSync"], commitB)).toBe(true);
        await commitC();
        expect([writersIn(root), columnOf(root)]).toEqual(["C old | C old", "who"]);
      }
    }
  });
});

describe("writers at the same time", () => {
  test("never show a reader a mixture, however they spell the path", async () => {
    const root = await oldTable();
    fs.symlinkSync(root, `${root}-link`, "junction");
    const writers = [root, `${root}-link`, `${relative(process.cwd(), root)}/`].map((spelled, n) =>
      start({
        root: spelled,
        writes: Array.from({ length: 25 }, (_, round) => [
          round % 3 ? "overwrite partitions" : "overwrite",
          `w${n}r${round}`,
        ]),
      }),
    );
    let isOver = false;
    const results = Promise.all(writers).finally(() => {
      isOver = true;
    });
    for (let reads = 0; !isOver; reads++) {
      expect(writersIn(root, reads % 2 ? "t" : "t/part=*")).toMatch(/^(\w+) \| \1$/);
      await new Promise((resolve) => setTimeout(resolve, 3));
    }
    expect((await results).map(({ stderr }) => stderr)).toEqual(["", "", ""]);
    expect([writersIn(root), workFiles(root)]).toEqual([expect.stringMatching(/r24$/), []]);
  });

  test.skipIf(process.platform === "win32")("undo a dead writer's commit once between them", async () => {
    const root = await oldTable();
    await start({ root, writes: [["overwrite table", "A"]], after: 3 });
    const slow = start({ root, writes: [["append", "B"]], after: 1, then: "pause" });
    await once(slow.stdout, "data");
    await write(root, "append to table", "C");
    expect([(await slow).stderr, writersIn(root), columnOf(root)]).toEqual(["", "B C old | B C old", "who"]);
  });

  test.each([
    ["pause", "A | A"],
    // The killed child stays a zombie while this thread waits, which only Linux can tell from a live process.
    ...(process.platform === "linux" ? [["pause and die", "old | old"]] : []),
  ])("make a reader wait for one that does a %s", async (then, expected) => {
    const root = await oldTable();
    const writer = start({ root, writes: [["overwrite partitions", "A"]], after: 2, then });
    await once(writer.stdout, "data");
    expect(writersIn(root)).toBe(expected);
    await writer;
  });

  test.each([
    ["errorifexists", "PATH_ALREADY_EXISTS", "A | A"],
    ["ignore", false, "A | A"],
    ["append", true, "A B | A B"],
    ["overwrite", true, "B | B"],
  ])("follow the mode %s when another creates the path first", async (mode, outcome, expected) => {
    const root = path();
    const commit = staged(root, mode, "B");
    await write(root, "errorifexists", "A");
    expect([await commit().catch((error) => error.condition), writersIn(root), workFiles(root)]).toEqual([
      outcome,
      expected,
      [],
    ]);
  });

  test("refuse a write into a partition of a table that has been replaced", async () => {
    const root = await oldTable();
    const commit = staged(root, "overwrite one partition", "B");
    await write(root, "overwrite", "A");
    await expect(commit()).rejects.toThrow(/CONCURRENT_WRITE.*was replaced or removed/);
    expect([writersIn(root), workFiles(root)]).toEqual(["A | A", []]);
  });

  test.each([1, 2])("keep a write below a folder whose overwrite died after rename %i", async (count) => {
    const root = await oldTable();
    await cutShort(count, ["renameSync"], () => write(root, "overwrite", "A"));
    await write(join(root, "t", "inner"), "overwrite", "B");
    expect([writersIn(root), writersIn(root, "t/inner/t")]).toEqual(["old | old", "B | B"]);
  });

  test.each([
    ["was given other columns", (root) => write(root, "overwrite table", "A"), "A | A"],
    ["was dropped", (root) => new Catalog("warehouse", root).drop("t"), "old | old"],
  ])("refuse an append to a table that %s meanwhile", async (change, interfere, expected) => {
    const root = await oldTable();
    const commit = staged(root, "append to table", "B");
    await interfere(root);
    await expect(commit()).rejects.toThrow(`[CONCURRENT_WRITE] The table \`t\` ${change}`);
    expect([writersIn(root), workFiles(root)]).toEqual([expected, []]);
  });

  test.each([
    ["error", "b", "TABLE_OR_VIEW_ALREADY_EXISTS", 1],
    ["append", "b", "CONCURRENT_WRITE", 1],
    ["append", "a", "done", 2],
    ["ignore", "b", "done", 1],
    ["overwrite", "b", "done", 1],
  ])("create one table in the mode %s, with the columns a and %s", async (mode, column, outcome, count) => {
    for (const isOutside of [false, true]) {
      const name = `race_${mode}_${column}_${isOutside}`;
      const options = { mode, ...(isOutside && { path: path(name) }) };
      const saves = ["a", column].map((each) => spark.range(7, 8, 1, 1).toDF(each).write.saveAsTable(name, options));
      const outcomes = await Promise.all(
        saves.map((save) => save.then(() => "done").catch((error) => error.condition)),
      );
      expect(outcomes.sort()).toEqual([outcome, "done"]);
      expect(await rowArrays(spark.table(name))).toEqual(Array(count).fill([7]));
    }
  });

  test("save one RDD as text, and tell the other why not", async () => {
    const folder = path();
    const saves = ["a", "b"].map((line) => spark.sparkContext.parallelize([line, line], 2).saveAsTextFile(folder));
    const outcomes = await Promise.all(saves.map((save) => save.catch((error) => error.condition)));
    expect(outcomes).toContain("PATH_ALREADY_EXISTS");
    expect((await rowArrays(spark.read.text(folder))).join("")).toBe(outcomes[0] ? "bb" : "aa");
  });

  test("put files in a block file system without taking each other's blocks", async () => {
    const root = path();
    const cluster = BlockFileSystem.format(root, { nodes: 2, blockSize: 4, replication: 1 });
    const program = `const { workerData: [module, ...args], parentPort } = require("node:worker_threads");
      const fs = require("node:fs"), write = fs.writeFileSync;
      fs.writeFileSync = (path, bytes) => {
        write(path, bytes);
        if (!path.endsWith("blk_0")) return;
        parentPort.postMessage("begun");
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200);
      };
      import(module).then(({ putFile }) => putFile(...args, { blockSize: 4, replication: 1 }));`;
    const module = new URL("../../dist/sources/blocks/name-node.js", import.meta.url).href;
    const other = new Worker(program, { eval: true, workerData: [module, root, file("first\nfile\n"), "a"] });
    await once(other, "message");
    const paths = [`blocks:${root}/a`, cluster.put(file("second\none\n"))];
    expect((await rowArrays(spark.read.text(paths))).flat().sort()).toEqual(["file", "first", "one", "second"]);
  });
});

test("a table that is replaced while it is being opened is opened again", async () => {
  const root = await oldTable();
  const seen = await new Catalog("warehouse", root).open("t", async ({ schema }) => {
    if (schema[0].name === "who") await write(root, "overwrite table", "A");
    return [schema[0].name, writersIn(root)];
  });
  expect(seen).toEqual(["other", "A | A"]);
});

test("saveAsTable with a path changes the files and the columns together", async () => {
  const save = (column) =>
    spark.range(1, 2, 1, 1).toDF(column).write.mode("overwrite").option("path", path("out")).saveAsTable("outside");
  await save("before");
  for (let count = 1; count <= 4; count++) {
    expect(await cutShort(count, ["renameSync"], () => save("after"))).toBe(true);
    expect(await (count % 2 ? spark.table("outside") : spark.read.parquet(path("out"))).collect()).toEqual([
      { before: 1 },
    ]);
  }
  await save("after");
  expect(await spark.table("outside").collect()).toEqual([{ after: 1 }]);
});

describe("a lock", () => {
  const [space, id, started] = writers.thisThread().split("_");
  function claim(root, owner, thread, secondsAgo) {
    const lock = join(root, `.t-${owner}-${randomUUID()}.${thread}.lock`);
    fs.writeFileSync(lock, "");
    const time = Date.now() / 1000 - secondsAgo;
    fs.utimesSync(lock, time, time);
    return lock;
  }

  test.runIf(process.platform === "linux")("is free at once if its process id belongs to a newer process", async () => {
    const root = await oldTable();
    claim(root, writers.owner, `${space}_${id}_${started - 1}`, 0);
    await write(root, "overwrite", "A");
    expect([writersIn(root), workFiles(root)]).toEqual(["A | A", []]);
  });

  test.runIf(process.platform === "linux")("is free at once if its thread ends in a process that lives", async () => {
    const root = await oldTable();
    const plan = { root, writes: [["overwrite partitions", "A"]], after: 2, then: "exit" };
    await once(new Worker(WRITER, { argv: [JSON.stringify(plan)] }), "exit");
    expect(workFiles(root).filter((name) => name.endsWith(".lock"))).toHaveLength(1);
    await write(root, "append", "B");
    expect(writersIn(root)).toBe("B old | B old");
  });

  test.runIf(process.platform === "linux")("is never taken from a process that is known to be alive", async () => {
    const root = await oldTable();
    const lock = claim(root, "1-000000", writers.thisThread(), 60);
    await expect(write(root, "overwrite", "A")).rejects.toThrow(/CONCURRENT_WRITE.*process 1 .*may be suspended/);
    expect(workFiles(root)).toEqual([basename(lock)]);
  });

  test("of another machine is waited for until it has been silent for 30 seconds", async () => {
    const root = await oldTable();
    const lock = claim(root, "1-000000", "0", 29.8);
    const expiry = fs.statSync(lock).mtimeMs + 30_000;
    await write(root, "overwrite", "A");
    expect(Date.now()).toBeGreaterThan(expiry);
    expect([writersIn(root), workFiles(root)]).toEqual(["A | A", []]);
  });

  test("that was taken away stops its holder, whose commit is undone", async () => {
    const root = await oldTable();
    const renameSync = (rename, from, to) => {
      rename(from, to);
      for (const name of fs.readdirSync(root)) if (name.endsWith(".lock")) fs.rmSync(join(root, name));
    };
    await expect(withFaults({ renameSync }, () => write(root, "overwrite", "A"))).rejects.toThrow("took the lock");
    expect(writersIn(root)).toBe("old | old");
  });
});

describe("a disk that objects", () => {
  const readOnly = Object.fromEntries(CHANGES.map((name) => [name, () => failWith("EROFS")]));

  test("to every change can be read, and says why it cannot be written", async () => {
    const root = await oldTable();
    await withFaults(readOnly, async () => {
      expect(writersIn(root)).toBe("old | old");
      await expect(write(root, "append", "A")).rejects.toThrow(/CANNOT_WRITE_PATH.*EROFS/);
    });
  });

  test("to a lock gets no commit without one", async () => {
    const root = await oldTable();
    const writeFileSync = (real, name, bytes) => (name.endsWith(".lock") ? failWith("ENOSPC") : real(name, bytes));
    await expect(withFaults({ writeFileSync }, () => write(root, "append", "A"))).rejects.toThrow("ENOSPC");
    expect([writersIn(root), workFiles(root)]).toEqual(["old | old", []]);
  });

  test("to every change does not show half a commit", async () => {
    const root = await oldTable();
    await cutShort(2, ["renameSync"], () => write(root, "overwrite partitions", "A"));
    await expect(withFaults(readOnly, () => writersIn(root))).rejects.toThrow(/CANNOT_RECOVER_COMMIT.*EROFS/);
    expect(writersIn(root)).toBe("old | old");
  });

  test("to files beside a table still takes a write to one of its partitions, and undoes one that died", async () => {
    const root = fs.realpathSync(await oldTable());
    const writeFileSync = (real, name, bytes) => (dirname(name) === root ? failWith("EACCES") : real(name, bytes));
    await withFaults({ writeFileSync }, async () => {
      await write(root, "overwrite one partition", "A");
      expect(await cutShort(1, ["renameSync"], () => write(root, "overwrite one partition", "B"))).toBe(true);
    });
    expect(writersIn(root)).toBe("old | A");
  });

  test.each(["EPERM", "EBUSY"])("to each rename at first, with %s, gets it a moment later", async (code) => {
    const root = await oldTable();
    let calls = 0;
    const renameSync = (rename, from, to) => (calls++ % 2 === 0 ? failWith(code) : rename(from, to));
    await withFaults({ renameSync }, () => write(root, "overwrite table", "A"));
    expect([writersIn(root), columnOf(root), workFiles(root)]).toEqual(["A | A", "other", []]);
  });

  test("to one rename for good keeps the old table", async () => {
    const root = await oldTable();
    const renameSync = (rename, from, to) => (from.includes("warehouse") ? failWith("EPERM") : rename(from, to));
    const wait = vi.spyOn(Atomics, "wait").mockReturnValue("timed-out");
    await expect(withFaults({ renameSync }, () => write(root, "overwrite table", "A"))).rejects.toThrow(
      /CANNOT_WRITE_PATH.*EPERM.*close it/,
    );
    wait.mockRestore();
    expect([writersIn(root), columnOf(root), workFiles(root)]).toEqual(["old | old", "who", []]);
  });
});

test("old files whose place another program has filled are kept, and named", async () => {
  const root = await oldTable();
  await cutShort(1, ["renameSync"], () => write(root, "overwrite", "A"));
  file("", `${basename(root)}/t/part=0/foreign-1.json`);
  expect(writersIn(root)).toBe("foreign | ");
  const [, kept] = /The old files are in (.*)\.$/.exec(warned.mock.lastCall[0]);
  expect(writersIn(dirname(kept), basename(kept))).toBe("old | old");
});

describe("what version 0.1.0 stored", () => {
  const entry = (more) =>
    '{\n  "version": 1,\n  "format": "json",\n  "columns": [\n    {\n      "name": "id",\n      "type": "bigint"\n    },\n' +
    '    {\n      "name": "part",\n      "type": "bigint"\n    }\n  ],\n  "options": {},\n' +
    `  "partitionedBy": [\n    "part"\n  ]${more}\n}\n`;

  test("opens a table whose overwrite of partitions was killed after its third rename", async () => {
    const staging = ".t-32128-000000-6bfddb09-0a70-4865-b063-674b44f096b5";
    const oldName = "part-00000-1a4d8c1e-6e0b-422c-8d61-6e214e820213.c000.json";
    const newName = "part-00000-6bfddb09-0a70-4865-b063-674b44f096b5.c000.json";
    file(entry(""), "warehouse/t/.table.json");
    file('{"id":0}\n', `warehouse/${staging}-previous-0/${oldName}`);
    file('{"id":1}\n', `warehouse/${staging}-previous-1/${oldName}`);
    file('{"id":2}\n', `warehouse/t/part=0/${newName}`);
    file('{"id":3}\n', `warehouse/${staging}/part=1/${newName}`);
    const journal = file(
      `{"version":1,"moves":[["t/part=0","${staging}-previous-0"],["${staging}/part=0","t/part=0"],` +
        `["t/part=1","${staging}-previous-1"],["${staging}/part=1","t/part=1"]]}\n`,
      `warehouse/${staging}.journal`,
    );
    fs.utimesSync(journal, new Date("2026-01-01"), new Date("2026-01-01"));
    await spark.range(4, 5).selectExpr("id", "0L part").write.saveAsTable("t", {
      format: "json",
      mode: "append",
      partitionBy: "part",
    });
    expect(sorted(await rowArrays(spark.table("t"))).join(" ")).toBe("0,0 1,1 4,0");
  });

  test("opens a table outside the warehouse", async () => {
    file('{"id":1}\n', "elsewhere/part=1/part-00000-0cd9c98b-888e-4b4b-b700-bdc3cbb7798f.c000.json");
    file(entry(`,\n  "location": ${JSON.stringify(path("elsewhere"))}`), "warehouse/e/.table.json");
    expect(await spark.table("e").collect()).toEqual([{ id: 1, part: 1 }]);
  });

  test("opens a file of a block file system", async () => {
    file('{"version":1,"bytes":8,"blockSize":5,"replication":1,"blocks":["blk_0","blk_1"]}', "b/names/a.txt.json");
    file("one\nt", "b/node-0/blk_0");
    file("wo\n", "b/node-1/blk_1");
    expect(await rowArrays(spark.read.text(`blocks:${path("b")}/a.txt`))).toEqual([["one"], ["two"]]);
  });
});

test("a journal of version 2 is undone, and one of a later version is refused", async () => {
  const root = await oldTable();
  const staging = `.t-${writers.owner}-${randomUUID()}`;
  fs.renameSync(join(root, "t"), join(root, `${staging}-previous-0`));
  const store = (version) =>
    fs.writeFileSync(
      join(root, `${staging}.journal`),
      `{"version":${version},"moves":[["t","${staging}-previous-0"],["${staging}","t"]],"journals":["${staging}.journal"]}\n`,
    );
  store(3);
  expect(() => writersIn(root)).toThrow("by a later Shufflebook");
  store(2);
  expect(writersIn(root)).toBe("old | old");
});
