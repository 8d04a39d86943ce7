import { expect, test, vi } from "vitest";
import { display, html, onInterrupt } from "../../lib/insight/display/index.js";

test("html escapes values, in text and in attributes", () => {
  const text = `<b a="1" b='2'>&`;
  expect(String(html`<i title="${text}">${0}</i>`)).toBe(
    '<i title="&lt;b a=&quot;1&quot; b=&#39;2&#39;&gt;&amp;">0</i>',
  );
});

test("html passes fragments through, alone and in arrays, and still escapes the strings beside them", () => {
  const fragment = html`<b>${"<"}</b>`;
  expect(String(html`${fragment}${[fragment, ["<", fragment]]}`)).toBe("<b>&lt;</b><b>&lt;</b>&lt;<b>&lt;</b>");
});

test("outside a kernel, display prints the text", () => {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  display({ text: "plain", html: "<b>rich</b>" });
  expect(log.mock.calls).toEqual([["plain"]]);
  log.mockRestore();
});

test("outside a kernel, onInterrupt leaves Ctrl-C alone", async () => {
  const before = process.listenerCount("SIGINT");
  const stop = onInterrupt(() => {});
  await new Promise((resolve) => setImmediate(resolve));
  expect(process.listenerCount("SIGINT")).toBe(before);
  stop();
});
