import { strToU8, zipSync } from "fflate";
import type { Page } from "playwright-core";

/** An exercise's page, or the list of exercises, as its reader works it. */
export function exerciseOn(page: Page) {
  const editor = page.locator(".cm-content");
  const report = page.locator(".exercise-report");
  const status = page.locator(".exercise-status:has(+ .exercise-report)");
  const transferStatus = page.locator("[data-your-work] .exercise-status").first();
  const press = (name: string) => page.getByRole("button", { name, exact: true }).click();

  async function type(code: string) {
    await editor.click();
    await page.keyboard.press("ControlOrMeta+a");
    await page.keyboard.insertText(code);
  }

  /** Waits until the grading ends, and gives the line of status. */
  async function finished(timeout?: number) {
    await page.locator("button:disabled", { hasText: "Stop" }).waitFor({ timeout });
    return status.textContent();
  }

  return {
    report,
    status,
    press,
    type,
    finished,
    async code() {
      await editor.waitFor();
      return (await editor.locator(".cm-line").allTextContents()).join("\n");
    },
    /** Grades other code, and gives the report. */
    async grade(code: string) {
      await type(code);
      await page.keyboard.press("Shift+Enter");
      await finished();
      return report.textContent();
    },
    /** Imports files, by their names, and gives what the page says of them. */
    async import(files: Record<string, Uint8Array | string>) {
      await transferStatus.evaluate((line) => line.replaceChildren());
      const chosen = Object.entries(files).map(([name, content]) => ({
        name,
        mimeType: "",
        buffer: Buffer.from(content),
      }));
      await page.locator("input[type=file]").setInputFiles(chosen);
      return transferStatus.filter({ hasText: /./ }).textContent();
    },
  };
}

export function zipOf(files: Record<string, string>): Uint8Array {
  return zipSync(Object.fromEntries(Object.entries(files).map(([path, text]) => [path, strToU8(text)])));
}
