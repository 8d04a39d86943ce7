// The browser's files, against a real file system. Files this small need no Blob, so this runs under Node.
import fc from "fast-check";
import { expect, test } from "vitest";
import { fileSystem as inBrowser } from "../../lib/platform/browser/file-system.js";
import { EMPTY } from "../../lib/platform/browser/files/content.js";
import { Tree } from "../../lib/platform/browser/files/tree.js";
import { fileSystem as onDisk } from "../../lib/platform/node/file-system.js";
import { scratchFolder } from "../workbook/support/workbook.js";

const path = fc.constantFrom("a", "b", "a/a", "a/b", "b/a", "a/b/c");
const text = fc.constantFrom("", "x", "é駐");
const step = fc.oneof(
  fc.tuple(fc.constantFrom("makeFolder", "makeFolders", "removeFile", "removeTree", "readText", "exists"), path),
  fc.tuple(fc.constantFrom("write", "append"), path, text),
  fc.tuple(fc.constant("rename"), path, path),
);

function outcomeOf(files, root, steps) {
  const results = steps.map(([method, first, second]) => {
    try {
      return files[method](`${root}/${first}`, method === "rename" ? `${root}/${second}` : second);
    } catch {
      // Removing what cannot exist fails on some systems, and changes nothing on any.
      return method.startsWith("remove") ? undefined : "failed";
    }
  });
  const contentOf = (name) => files.status(`${root}/${name}`).isFile() && files.readText(`${root}/${name}`);
  const contents = files
    .listTree(root)
    .sort()
    .map((name) => [name, contentOf(name)]);
  return { results, contents, matches: files.glob("*/{a,b}", root).sort() };
}

test("any steps leave the same files as on a disk, and the same steps fail", () => {
  const { root } = scratchFolder();
  const agrees = fc.property(fc.array(step, { maxLength: 20, size: "max" }), (steps) => {
    const folder = onDisk.makeTemporaryFolder(`${root}/`);
    inBrowser.makeFolders(folder);
    expect(outcomeOf(inBrowser, folder, steps)).toEqual(outcomeOf(onDisk, folder, steps));
  });
  fc.assert(agrees, { seed: 1, numRuns: 200 });
});

const write = (path, modified = 0) => ({ kind: "write", path, file: { content: EMPTY, modified } });
const listing = (tree) => [...tree.walk()].map(([path, { modified }]) => [path, modified]).sort();

test("a worker that is sent an outbox ends with the same files, however the outbox was shortened", () => {
  const absolute = path.map((name) => `/${name}`);
  const change = fc.oneof(
    fc.tuple(absolute, fc.nat()).map(([path, modified]) => ["write", path, modified]),
    fc.tuple(fc.constantFrom("makeFolder", "remove"), absolute),
    fc.tuple(fc.constant("rename"), fc.constantFrom("/a", "/b"), fc.constantFrom("/b", "/c")),
  );
  const agrees = fc.property(fc.array(change, { maxLength: 20, size: "max" }), (changes) => {
    const sender = new Tree();
    const outbox = sender.newOutbox();
    for (const [kind, path, other] of changes) {
      // The file system refuses these before they reach the tree.
      const isTaken = kind === "makeFolder" ? sender.find(path) : kind === "write" && sender.find(path) instanceof Map;
      if (!isTaken) sender.apply(kind === "write" ? write(path, other) : { kind, path, to: other });
    }
    const receiver = new Tree();
    for (const sent of outbox.take()) receiver.apply(sent);
    expect(listing(receiver)).toEqual(listing(sender));
  });
  fc.assert(agrees, { seed: 1, numRuns: 2000 });
});

test("two tasks that make one folder keep each other's files, and a spill is never sent", () => {
  const driver = new Tree();
  for (const name of ["one", "two"]) {
    const executor = new Tree();
    const outbox = executor.newOutbox();
    executor.apply({ kind: "makeFolder", path: "/out" });
    executor.apply(write(`/out/${name}`));
    executor.apply(write("/spill"));
    executor.apply({ kind: "remove", path: "/spill" });
    const changes = outbox.take();
    expect(changes.filter(({ kind }) => kind === "write")).toHaveLength(1);
    for (const change of changes) driver.apply(change);
  }
  expect([...driver.walk()].map(([path]) => path)).toEqual(["out", "out/one", "out/two"]);
});
