import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { Kernel } from "../../lib/workbook/kernel/client.js";
import { kernelCommand } from "../../lib/workbook/kernel/spec.js";
import { exercise, SOLUTION, STARTER } from "./support/exercise.js";
import { scratchWorkbook } from "./support/workbook.js";

const FILE = "exercises/01-a/first.ts";
const LINK = `<a href="../${FILE}">`;
const MINE = STARTER.replace("100", "50");

/** A kernel in a workbook of three exercises, two of which share a name. */
async function start() {
  const workbook = scratchWorkbook({
    ...exercise("01-a/first", MINE),
    ...exercise("01-a/twin", SOLUTION),
    ...exercise("02-b/twin"),
    "exercises/02-b/twin.hints.md": "## Hint 1\n\nUse `a<b>` and <i>, as [the guide](../../docs/guide.md#Skew) says.\n",
    "solutions/02-b/twin.ts": '// Use `tag`.\n\nexport const tag = "<script>";\n',
  });
  const env = { ...process.env, JPY_SESSION_NAME: "" };
  const kernel = await Kernel.start((file) => kernelCommand(workbook.root, file), { env });
  onTestFinished(() => kernel.stop());

  async function bundlesOf(code) {
    const { reply, published } = await kernel.execute(code, 100);
    expect(reply.status, JSON.stringify(published)).toBe("ok");
    return published.flatMap(({ content }) => content.data ?? []);
  }
  async function shown(code) {
    const bundle = (await bundlesOf(code)).at(-1);
    return { text: bundle["text/plain"], html: bundle["text/html"] };
  }
  async function errorOf(call) {
    const { published } = await kernel.execute(`await ${call}.catch((error) => console.log(error.message));`, 100);
    return published.map(({ content }) => content.text ?? "").join("");
  }
  await bundlesOf('import { grade, hint, resetExercise, showSolution } from "shufflebook";');
  return { ...workbook, bundlesOf, shown, errorOf };
}

// One kernel serves all the steps, since starting it costs more than they do.
test("a learner gets results, hints, the solution and a fresh start without leaving the notebook", async () => {
  const { root, read, write, bundlesOf, shown, errorOf } = await start();

  // A run that stores outputs leaves a learner's work alone, and links start at the notebook.
  const storing = { SHUFFLEBOOK_GRADE: "starters", JPY_SESSION_NAME: join(root, "my/own/notes.ipynb") };
  const setEnvironment = (values) => `void Object.assign(process.env, ${JSON.stringify(values)});`;
  const stored = await shown(`${setEnvironment(storing)} await hint("first"); await hint("first");`);
  expect(stored.html).toContain("hint 1 of 3");
  expect(stored.html).toContain(`<a href="../../${FILE}">`);
  expect((await shown('await resetExercise("first");')).text).toContain("was left alone");
  expect(read(FILE)).toBe(MINE);
  expect(existsSync(join(root, ".shufflebook/progress.json"))).toBe(false);
  await bundlesOf(setEnvironment({ SHUFFLEBOOK_GRADE: "", JPY_SESSION_NAME: "" }));

  // Results appear as they come, and the finished card takes their place.
  const bundles = await bundlesOf('await grade("01");');
  expect(bundles.slice(0, -1).map((bundle) => bundle["text/plain"].replace(/^\S+ /, ""))).toEqual([
    "0 of 2 graded",
    "1 of 2 graded",
    "2 of 2 graded",
    "",
  ]);
  expect(bundles[1]["text/html"]).toMatch(/<b>(first|twin)<\/b>: /);
  const card = bundles.at(-1);
  expect(card["text/plain"]).toContain('Next: await grade("first")');
  expect(card["text/html"]).toContain(LINK);
  expect(card["text/html"]).toContain("<code>await hint(&quot;first&quot;)</code>");
  expect(card["text/html"]).toContain("<code>import { hint, resetExercise } from &quot;shufflebook&quot;</code>");
  expect(card["text/html"]).toContain("<code>await showSolution(&quot;twin&quot;)</code>");
  expect(JSON.stringify(card)).not.toContain("npm run");

  // Each hint offers the way to the next.
  const firstHint = await shown('await hint("first");');
  expect(firstHint.text).toMatch(/hint 1 of 3: Look.*For a stronger one: await hint\("first"\)/s);
  expect(firstHint.html).toContain("<p>Read the plan.</p>");
  expect(firstHint.html).toContain(LINK);
  expect((await shown('await hint("first");')).text).toContain("hint 2 of 3");
  expect((await shown('await hint("first", 1);')).text).toContain('await hint("first", 2)');
  expect((await shown('await hint("first");')).text).toMatch(/await showSolution\("first"\).*import \{ showSolution/s);

  // Markdown is rendered, its links lead from the notebook, and HTML in a hint or a solution stays text.
  expect((await shown('await hint("02-b/twin");')).html).toContain(
    'Use <code>a&lt;b&gt;</code> and &lt;i&gt;, as <a href="../docs/guide.md#Skew">the guide</a> says.',
  );
  const solution = await shown('await showSolution("02-b/twin");');
  expect(solution.text).toContain('export const tag = "<script>";');
  expect(solution.html).toMatch(/<p>Use <code>tag<\/code>.<\/p>.*&lt;script&gt;/s);
  expect(read("exercises/02-b/twin.ts")).toBe(STARTER);

  // A reset that is run again, as Run All Cells does, loses no attempt.
  const reset = await shown('await resetExercise("first");');
  expect(reset.text).toMatch(/Your version is in \S+\.1\.bak.*Reload from Disk.*Run All Cells/s);
  expect(reset.html).toContain(`<a href="../${FILE}.1.bak">`);
  write(FILE, "second attempt");
  await shown('await resetExercise("first");');
  expect([FILE, `${FILE}.1.bak`, `${FILE}.2.bak`].map(read)).toEqual([STARTER, MINE, "second attempt"]);
  expect((await shown('await hint("first");')).text).toContain("hint 1 of 3");

  expect(await errorOf('hint("firs")')).toContain('There is no exercise "firs". Did you mean "first"?');
  expect(await errorOf('hint("first", 0)')).toContain('first has hints 1 to 3, and no hint "0"');
  expect(await errorOf("hint(undefined)")).toContain("hint() needs one exercise.");
  expect(await errorOf('resetExercise("01")')).toContain('"01" stands for 2. Choose from: first, twin.');
  expect(await errorOf('showSolution("twin")')).toContain(
    'Choose from: 01-a/twin, 02-b/twin.\nFor example: await showSolution("01-a/twin")',
  );
});
