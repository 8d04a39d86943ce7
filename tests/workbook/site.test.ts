import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { globSync } from "tinyglobby";
import { describe, expect, onTestFinished, test } from "vitest";
import { barChart } from "../../lib/insight/display/index.js";
import { buildSite, renderSite } from "../../lib/workbook/site/build.js";
import { serveSite } from "../../lib/workbook/site/serve.js";
import { freePorts } from "../../lib/workbook/kernel/connection.js";
import { code, notebook, prose, scratchFolder } from "./support/workbook.js";
import { exercise } from "./support/exercise.js";
import { packagePath } from "../../lib/workbook/root.js";

async function build(cells, files = {}) {
  const folder = scratchFolder({
    "notebooks/01-first.ipynb": notebook(...cells),
    "notebooks/02-second.ipynb": notebook(prose("# Second `<b>`\n\nIt opens\n*here*.\n\n## Key points")),
    ...files,
  });
  await renderSite(folder.root, join(folder.root, "site"));
  return { ...folder, page: folder.read("site/01-first.html") };
}

test("Markdown keeps its hidden answers, tables and Python", async () => {
  const source =
    "<details><summary>Answer</summary>\n\n**Two**\n\n</details>\n\n|a|\n|-|\n|1|\n\n```python\ndef f(): pass\n```";
  const { page } = await build([prose(source)]);
  expect(page).toMatch(/<details><summary>Answer<\/summary><span id=[^>]*><\/span>\s*<p><strong>Two/);
  expect(page).toContain("<td>1</td>");
  expect(page).toContain('<span class="hljs-keyword">def</span>');
});

test("a heading's id is unique over all of a lesson's cells, and is none of the frame's", async () => {
  const { page } = await build([prose("## Why `it's` slow"), prose("## Why it's slow\n\n## Contents")]);
  expect(page.match(/(?<=<h2 id=")[^"]*/g)).toEqual(["why-its-slow", "why-its-slow-1", "contents-1"]);
});

test("the front page lists each lesson's title and opening, as text", async () => {
  const index = (await build([])).read("site/index.html");
  expect(index).toContain("<strong>Second &lt;b&gt;</strong>");
  expect(index).toContain("It opens here.");
});

test("code and printed text stay text, and only a page with a chart has the script that loads Plotly", async () => {
  const chart = barChart({ title: "T", valueAxis: "ms", orientation: "vertical", bars: [{ label: "a", value: 1 }] });
  const data = { "text/plain": chart.text, "text/html": chart.html, "application/vnd.plotly.v1+json": chart.plotly };
  const outputs = [
    { output_type: "stream", text: ["\u001b[33m<img>\u001b[39m"] },
    { output_type: "display_data", data },
  ];
  const { page, read } = await build([code('"<img>"', outputs)]);
  expect(page).not.toContain("<img>");
  expect(page).toContain('<pre class="message">&lt;img&gt;</pre>');
  expect(page).toContain("data-figure=");
  expect(page).toContain("assets/charts.js");
  expect(page).not.toMatch(/<script[^>]*plotly/);
  expect(read("site/02-second.html")).not.toContain("charts.js");
});

test("every link leads to a page: lessons, source files, folders, docs and their own links", async () => {
  const links =
    "[a](02-second.ipynb#Key-points) [b](../lib/a%20b.ts) [c](../exercises/) [d](../docs/x.md) [e](https://example.org/a.ipynb)";
  const { root, page, read } = await build([prose(`${links} <a href='../lib/a b.ts'>f</a> \`<a href="gone">\``)], {
    "lib/a b.ts": "const tag = '<b>';",
    "exercises/01-a/first.ts": "",
    "docs/x.md": "# X\n\n![shot](shot.png) [back](../notebooks/01-first.ipynb)",
    "docs/shot.png": "png",
  });
  expect(page).toContain('href="02-second.html#key-points"');
  expect(page).toContain('href="https://example.org/a.ipynb"');
  expect(read("site/02-second.html")).toContain('id="key-points"');
  expect(read("site/files/lib/a b.ts.html")).toContain("&lt;b&gt;");

  const pages = globSync("site/**/*.html", { cwd: root, absolute: true });
  expect(pages).toHaveLength(11);
  for (const file of pages) {
    for (const [, link] of readFileSync(file, "utf8").matchAll(/(?:href|src)="([^"]+)"/g)) {
      const url = new URL(link, pathToFileURL(file));
      if (url.protocol === "file:") expect(existsSync(url), `${link} in ${file}`).toBe(true);
    }
  }
});

test("the site is served on loopback, with nothing from outside its folder, and a taken port is named", async () => {
  const { root } = await build([]);
  const [port] = await freePorts(1);
  const { address, server } = await serveSite(join(root, "site"), port);
  onTestFinished(() => server.close());
  expect(server.address().address).toBe("127.0.0.1");
  expect(await (await fetch(address)).text()).toContain("01-first.html");
  expect((await fetch(`${address}..%2Fnotebooks/01-first.ipynb`)).status).toBe(404);
  await expect(serveSite(join(root, "site"), port)).rejects.toThrow(`Port ${port} is in use`);
});

test("a broken link is named, and the last site stays", async () => {
  const { root, write } = await build([]);
  write("notebooks/01-first.ipynb", notebook(prose("[x](../lib/gone.ts)")));
  await expect(buildSite(root)).rejects.toThrow(
    "notebooks/01-first.ipynb links to ../lib/gone.ts, but lib/gone.ts does not",
  );
  expect(existsSync(join(root, "site/index.html"))).toBe(true);
});

test("a link to a section may have GitHub's spelling or JupyterLab's, and one to a section that is missing fails the build", async () => {
  const spellings = ["key-points", "Key-points"];
  const { page } = await build([prose(spellings.map((id) => `[x](02-second.ipynb#${id})`).join(" "))]);
  expect(page.match(/href="02-second.html#key-points"/g)).toHaveLength(spellings.length);

  expect((await build([prose("[x](02-second.ipynb#cell-id=1a2b)")])).page).toContain('<a href="02-second.html">x</a>');

  const advice = { output_type: "display_data", data: { "text/html": '<a href="02-second.ipynb#lost">x</a>' } };
  await expect(build([prose("[x](02-second.ipynb#gone) [y](#nowhere)"), code("1", [advice])])).rejects.toThrow(
    [
      "notebooks/01-first.ipynb links to 02-second.ipynb#gone, but notebooks/02-second.ipynb has no such section.",
      "notebooks/01-first.ipynb links to #nowhere, but notebooks/01-first.ipynb has no such section.",
      "notebooks/01-first.ipynb links to 02-second.ipynb#lost, but notebooks/02-second.ipynb has no such section.",
    ].join("\n"),
  );
});

describe("a prediction's answer", () => {
  const question = prose(
    "## Predict\n\nHow many?\n\n<details><summary>Show the answer</summary>\n\nSeven.\n\n</details>",
  );
  const printing = (name) => code(name, [{ output_type: "stream", text: `${name}Printed` }]);
  const tagged = (cell) => ({ ...cell, metadata: { tags: ["answer"] } });
  const foldsOf = (page) =>
    page.match(/<details>[^]*?<\/details>/g).map((fold) => fold.match(/Seven|\b(one|two|six)\w*/g));

  test("holds the run of tagged cells, and the search keeps them apart", async () => {
    const { page, read } = await build([question, tagged(printing("one")), tagged(prose("two")), printing("six")]);
    expect(foldsOf(page)).toEqual([["Seven", "one", "onePrinted", "two"]]);
    expect(read("site/assets/search-index.js")).toContain(
      '"text":"How many?","code":"six","folded":"Seven. one two","foldId":"predict-answer"',
    );
  });

  test("holds the next code cell if none is tagged, but not the next section", async () => {
    const { page } = await build([
      question,
      printing("one"),
      printing("two"),
      question,
      prose("## Next"),
      printing("six"),
    ]);
    expect(foldsOf(page)).toEqual([["Seven", "one", "onePrinted"], ["Seven"]]);
  });

  test("leaves a later tagged cell in its place, in a fold of its own", async () => {
    const { page } = await build([question, prose("two"), tagged(printing("one"))]);
    expect(foldsOf(page)).toEqual([["Seven"], ["one", "onePrinted"]]);
  });
});

test("a file outside the workbook is not published", async () => {
  const neighbour = encodeURIComponent(basename(scratchFolder({ "notes.txt": "private" }).root));
  await expect(build([prose(`[x](../../${neighbour}/notes.txt)`)])).rejects.toThrow("outside the workbook");
});

test("an exercise's page shows its starter and never the learner's work, and folds its hints and solution away", async () => {
  const { read, page } = await build([prose("[x](../exercises/01-first/be-quick.ts)")], {
    ...exercise("01-first/be-quick", "// My own attempt"),
    "starters/01-first/be-quick.ts":
      "// Make <it> quick, by `a * b` * 2 * c.\n//\n//   1. Keep `n`.\n//   2. Go.\n//\n// Grade it with: npm run grade\n\nexport const slow = 1;",
  });
  const shown = read("site/exercises/be-quick.html");
  expect(page).toContain('href="exercises/be-quick.html"');
  const task = "Make &lt;it&gt; quick, by <code>a * b</code> * 2 * c.";
  expect(shown).toContain(`<p>${task}</p>`);
  expect(shown).toMatch(/<ol><li>Keep <code>n<\/code>.\s*<\/li><li>Go.\s*<\/li><\/ol>/);
  expect(read("site/exercises.html")).toContain(task);
  expect(shown).not.toContain("My own attempt");
  expect(shown.match(/<details/g)).toHaveLength(4);
  expect(read("site/exercises.html")).toContain("Be quick");
});

test("the decision guide names every rule of the advisor", () => {
  const rules = globSync("*.ts", { cwd: packagePath("lib/insight/advisor/rules") }).map((name) =>
    basename(name, ".ts"),
  );
  const guide = readFileSync(packagePath("docs/guide.md"), "utf8");
  expect(rules.length).toBeGreaterThan(10);
  expect(rules.filter((rule) => !guide.includes(`(\`${rule}\`)`))).toEqual([]);
});
