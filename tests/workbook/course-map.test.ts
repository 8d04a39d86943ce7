// The course as one book: what the README says of it, and how each lesson leads to the next.
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { findExercises } from "../../lib/workbook/grading/exercises.js";
import { findLessons, readLesson } from "../../lib/workbook/notebooks/lessons.js";
import { joined } from "../../lib/workbook/notebooks/notebook.js";
import { findRoot } from "../../lib/workbook/root.js";
import { SHORT_PATH } from "../../lib/workbook/site/front-page.js";

const root = findRoot();
const read = (path) => readFileSync(join(root, path), "utf8");
const readme = read("README.md");

const lessons = await Promise.all(
  findLessons(root).map(async (path) => {
    const { cells, metadata } = await readLesson(root, path);
    const texts = cells.map(({ source }) => joined(source));
    return { path, texts, title: /^# (.*)/.exec(texts[0])[1], part: metadata.shufflebook.part ?? "" };
  }),
);

test("the README has every lesson in order, with its title and the part that it begins", () => {
  const rows = [...readme.matchAll(/^\|([^|]*)\| \[(.*?)\]\((notebooks\/.*?)\)/gm)];
  expect(rows.map(([, part, title, path]) => [part.trim(), title, path])).toEqual(
    lessons.map(({ part, title, path }) => [part, title, path]),
  );
});

test("the README counts the lessons and the exercises", () => {
  expect(readme).toContain(`${lessons.length} lessons and ${findExercises(root).length} exercises`);
});

test.each([
  ["the README", readme],
  ["lesson 00", lessons[0].texts.join("\n\n")],
])("%s has the site's two-hour path", (_, text) => {
  const [sentence] = /two-hour path[^]*?(?=:|\.\s)/.exec(text);
  expect(sentence.match(/[\w-]+(?=\.ipynb)/g)).toEqual(SHORT_PATH.map((path) => basename(path, ".ipynb")));
});

test("each lesson ends with a link to the next, and only the last ends the course", () => {
  const linked = lessons.map(({ texts }) => /^Next: \[.*?\]\((.*?)\)/m.exec(texts.at(-1))?.[1]);
  expect(linked).toEqual([...lessons.slice(1).map(({ path }) => basename(path)), undefined]);

  const endings = lessons.filter(({ texts }) => texts.join().includes("the end of the course"));
  expect(endings.map(({ path }) => path)).toEqual([lessons.at(-1).path]);
});

test("the recorder of the event logs takes the applications of every module that has some", () => {
  const folder = "data/event-logs/recorder";
  const modules = readdirSync(join(root, folder))
    .filter((name) => name.endsWith(".py") && name !== "record.py")
    .filter((name) => /^APPLICATIONS = /m.test(read(`${folder}/${name}`)))
    .map((name) => basename(name, ".py"));
  const taken = read(`${folder}/record.py`).match(/(?<=\*\*)\w+(?=\.APPLICATIONS)/g);
  expect(taken.sort()).toEqual(modules.sort());
});
