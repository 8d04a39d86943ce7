import { readFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { packagePath } from "../../lib/workbook/root.js";
import { renderSite } from "../../lib/workbook/site/build.js";
import { repositoryAddress } from "../../lib/workbook/site/repository.js";
import { exercise } from "./support/exercise.js";
import { notebook, prose, scratchFolder } from "./support/workbook.js";

beforeEach(() => void vi.stubEnv("GITHUB_REPOSITORY", ""));
afterEach(() => void vi.unstubAllEnvs());

const declaring = (repository) => ({ "package.json": JSON.stringify({ repository }) });

test.each([
  ["https://example.org/team/book.git", "https://example.org/team/book"],
  ["git+https://name:secret@example.org:8443/team/book.git?token=secret#main", "https://example.org:8443/team/book"],
  ["git@example.org:team/book.git", "https://example.org/team/book"],
  ["ssh://git@example.org:2222/team/sub/book/", "https://example.org/team/sub/book"],
  ["team/book", "https://github.com/team/book"],
  ["gitlab:team/book", "https://gitlab.com/team/book"],
  ["/home/me/book", undefined],
  ["../book", undefined],
  ["C:\\Users\\me\\book", undefined],
  ["file://example.org/home/me/book", undefined],
  ["http://localhost:3000/team/book", undefined],
  ["http://127.0.0.1/team/book", undefined],
  ["work:team/book.git", undefined],
  ["https://example.org/team/$(book);x", undefined],
])("the address of %s is %s", async (url, address) => {
  expect(await repositoryAddress(scratchFolder(declaring({ url })).root)).toBe(address);
});

test("GitHub Actions comes before package.json, and that before the workbook's own remote", async () => {
  const { root, write } = scratchFolder({ "inner/package.json": "{}" });
  await execa("git", ["init", "--quiet"], { cwd: root });
  expect(await repositoryAddress(root)).toBeUndefined();
  await execa("git", ["remote", "add", "origin", "https://name:secret@example.org/remote/book.git"], { cwd: root });
  expect(await repositoryAddress(root)).toBe("https://example.org/remote/book");
  expect(await repositoryAddress(join(root, "inner"))).toBeUndefined();
  write("package.json", '{ "repository": "declared/book" }');
  expect(await repositoryAddress(root)).toBe("https://github.com/declared/book");
  vi.stubEnv("GITHUB_SERVER_URL", "https://example.org");
  vi.stubEnv("GITHUB_REPOSITORY", "fork/book");
  expect(await repositoryAddress(root)).toBe("https://example.org/fork/book");
});

test("the set-up page has the address, or says how to come by it, and the other pages link to it", async () => {
  const { root, read, write } = scratchFolder({
    "notebooks/00-start-here.ipynb": notebook(prose("# Start")),
    "docs/setup.md": readFileSync(packagePath("docs/setup.md"), "utf8").replace(/\]\([\w-]+\.md[^)]*\)/g, "]"),
    ...exercise("00-start-here/be-quick", ""),
  });
  const text = () => read("site/setup.html").replace(/<[^>]*>/g, "");
  await renderSite(root, `${root}/site`);
  expect(text()).toMatch(/git clone REPOSITORY_URL shufflebook[^]*REPOSITORY_URL stands for the address/);
  for (const page of ["index", "00-start-here", "exercises", "exercises/be-quick"])
    for (const part of ["header", "main"])
      expect(read(`site/${page}.html`), page).toMatch(new RegExp(`<${part}[^]*href="(../)?setup.html"[^]*</${part}>`));

  write("package.json", '{ "repository": "https://example.org/team/book.git" }');
  await renderSite(root, `${root}/site`);
  expect(text()).toContain("git clone https://example.org/team/book shufflebook");
  expect(text()).not.toMatch(/REPOSITORY_URL|stands for|whoever/);
  expect(read("site/setup.html")).toContain('href="https://example.org/team/book"');
});
