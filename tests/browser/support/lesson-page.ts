import type { Page } from "playwright-core";

/** A lesson's page, as its reader works it. Cells are numbered as the page numbers them. */
export function lessonOn(page: Page) {
  const cell = (number: number) => page.locator(`#cell-${number}`);
  const bar = page.locator(".lesson-bar");
  const press = (label: string, number: number) =>
    cell(number)
      .getByRole("button", { name: `${label}, cell ${number}`, exact: true })
      .click();

  /** Waits until nothing runs, and gives the status. */
  async function finished(timeout?: number) {
    await page.locator(".lesson-bar.started:not(.busy)").waitFor({ timeout });
    return bar.getByRole("status").textContent();
  }

  async function type(number: number, code: string) {
    await press("Edit", number);
    await cell(number).locator(".cm-content:focus").waitFor();
    await page.keyboard.press("ControlOrMeta+a");
    await page.keyboard.insertText(code);
  }

  async function start(number: number, code: string) {
    await type(number, code);
    await page.keyboard.press("Shift+Enter");
  }

  async function output(number: number) {
    const outputs = await cell(number).locator(".live-outputs > :not([hidden])").allTextContents();
    return outputs.map((text) => text.trim()).join("\n");
  }

  return {
    cell,
    press,
    finished,
    type,
    start,
    output,
    state: (number: number) => cell(number).locator(".cell-state").textContent(),
    code: (number: number) => cell(number).locator(".cm-content, pre.code").innerText(),
    /** Runs other code in a cell, and gives its output. */
    async run(number: number, code: string) {
      await start(number, code);
      await finished();
      return output(number);
    },
    async runAll(timeout?: number) {
      await bar.getByRole("button", { name: "Run all" }).click();
      return finished(timeout);
    },
    async stop() {
      await bar.getByRole("button", { name: "Stop" }).click();
      return finished();
    },
  };
}
