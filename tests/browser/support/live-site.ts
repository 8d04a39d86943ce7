import { inject } from "vitest";
import { contextOfProfile } from "./browser.js";

const { home, profile } = inject("liveSite");

export const addressOf = (path: string): string => home + path;

/** Deletes one of the site's IndexedDB databases. The page must be on the site, and must not have the database open. */
function deleteDatabase(page, name: string) {
  return page.evaluate(
    (name) =>
      new Promise((resolve, reject) => {
        const deleting = indexedDB.deleteDatabase(name);
        deleting.onsuccess = () => resolve(undefined);
        deleting.onerror = () => reject(deleting.error);
      }),
    name,
  );
}

/**
 * A page of the site that lasts for one test. It has no saved work, but has the data that earlier tests generated,
 * unless `isFirstVisit`. `page.context().newPage()` is a second tab.
 */
export async function openPage(path: string, { isFirstVisit = false, ...device } = {}) {
  const context = await contextOfProfile(profile, device);
  const outsideRequests: string[] = [];
  const errors: string[] = [];
  // Requests are watched and not routed, since routing turns the browser's cache off.
  context.on("request", (request) => {
    if (/^https?:/.test(request.url()) && !request.url().startsWith(home)) outsideRequests.push(request.url());
  });
  context.on("weberror", (webError) => errors.push(webError.error().message));
  const [page] = context.pages();
  // A style sheet has the site's origin, and runs none of its scripts.
  await page.goto(addressOf("assets/work.css"));
  await deleteDatabase(page, "shufflebook-work");
  if (isFirstVisit) await deleteDatabase(page, "shufflebook-data");
  await page.goto(addressOf(path));
  return { page, outsideRequests, errors };
}
