import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { globSync } from "tinyglobby";
import { expect, test } from "vitest";
import { barChart } from "../../lib/insight/display/index.js";
import { buildSite } from "../../lib/workbook/site/build.js";
import { code, notebook, prose, scratchFolder } from "./support/workbook.js";
import { exercise } from "./support/exercise.js";
import { packagePath } from "../../lib/workbook/root.js";

async function build(cells, files = {}) {
  const folder = scratchFolder({
    "notebooks/01-first.ipynb": notebook(...cells),
    "notebooks/02-second.ipynb": notebook(prose("# Second `<b>`\n\nIt opens\n*here*.\n\n## Key points")),
    ...files,
  });
  await buildSite(folder.root);
  return { ...folder, page: folder.read("site/01-first.html") };
}

test("Markdown keeps its hidden answers, tables and Python", async () => {
  const source =
    "<details><summary>Answer</summary>\n\n**Two**\n\n</details>\n\n|a|\n|-|\n|1|\n\n```python\ndef f(): pass\n```";
  const { page } = await build([prose(source)]);
  expect(page).toMatch(/<details><summary>Answer<\/summary>\s*<p><strong>Two/);
  expect(page).toContain("<td>1</td>");
  expect(page).toContain('<span class="hljs-keyword">def</span>');
});

test("the front page lists each lesson's title and opening, as text", async () => {
  const index = (await build([])).read("site/index.html");
  expect(index).toContain("<strong>Second &lt;b&gt;</strong>");
  expect(index).toContain("It opens here.");
});

test("code and printed text stay text, and only a page with a chart loads Plotly", async () => {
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
  expect(page).toContain("assets/plotly.js");
  expect(read("site/02-second.html")).not.toContain("plotly");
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
  expect(pages).toHaveLength(9);
  for (const file of pages) {
    for (const [, link] of readFileSync(file, "utf8").matchAll(/(?:href|src)="([^"]+)"/g)) {
      const url = new URL(link, pathToFileURL(file));
      if (url.protocol === "file:") expect(existsSync(url), `${link} in ${file}`).toBe(true);
    }
  }
});

test("a broken link is named, and the last site stays", async () => {
  const { root, write } = await build([]);
  write("notebooks/01-first.ipynb", notebook(prose("[x](../lib/gone.ts)")));
  await expect(buildSite(root)).rejects.toThrow(
    "notebooks/01-first.ipynb links to ../lib/gone.ts, but lib/gone.ts does not",
  );
  expect(existsSync(join(root, "site/index.html"))).toBe(true);
});

test("a file outside the workbook is not published", async () => {
  const neighbour = encodeURIComponent(basename(scratchFolder({ "notes.txt": "private" }).root));
  await expect(build([prose(`[x](../../${neighbour}/notes.txt)`)])).rejects.toThrow("outside the workbook");
});

test("an exercise's page shows its starter and never the learner's work, and folds its hints and solution away", async () => {
  const { read, page } = await build([prose("[x](../exercises/01-first/be-quick.ts)")], {
    ...exercise("01-first/be-quick", "// My own attempt"),
    "starters/01-first/be-quick.ts":
      "// Make <it> quick.\n//\n// Grade it with: npm run grade\n\nexport const slow = 1;",
  });
  const shown = read("site/exercises/be-quick.html");
  expect(page).toContain('href="exercises/be-quick.html"');
  expect(shown).toContain("<p>Make &lt;it&gt; quick.</p>");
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
