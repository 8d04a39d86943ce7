import { join } from "node:path";
import { afterAll, beforeAll } from "vitest";
import { findRoot } from "../../../lib/workbook/root.js";
import { newContext } from "./browser.js";
import { serveFolder } from "./static-server.js";

/** Serves site/ for the tests of one file. Call it at the top of that file. */
export function liveSite() {
  let server;
  beforeAll(async () => {
    server = await serveFolder(join(findRoot(), "site"));
  });
  afterAll(() => server.close());

  /** A page of the site, with no stored data, that lasts for one test. `page.context().newPage()` is a second tab. */
  async function openPage(path: string, device = {}) {
    const context = await newContext(device);
    const outsideRequests: string[] = [];
    const errors: string[] = [];
    // Requests are watched and not routed, since routing turns the browser's cache off.
    context.on("request", (request) => {
      if (/^https?:/.test(request.url()) && !request.url().startsWith(server.home)) outsideRequests.push(request.url());
    });
    context.on("weberror", (webError) => errors.push(webError.error().message));
    const page = await context.newPage();
    await page.goto(server.home + path);
    return { page, outsideRequests, errors };
  }

  return { openPage, addressOf: (path: string): string => server.home + path };
}
