import { assetUrl } from "../assets.js";

/** The library links to files as a notebook in notebooks/ would. Each such link, with its page in the site. */
const PAGES: readonly (readonly [RegExp, string])[] = [
  [/^\.\.\/notebooks\/([\w-]+)\.ipynb/, "$1.html"],
  [/^\.\.\/exercises\/[\w-]+\/([\w-]+)\.ts/, "exercises/$1.html"],
];

/** Does for a live output what the site's build does for the links in a stored one. */
export function pointLinksAtPages(output: Element): void {
  for (const link of output.querySelectorAll("a")) {
    const href = link.getAttribute("href") ?? "";
    const [file, page] = PAGES.find(([pattern]) => pattern.test(href)) ?? [];
    if (file && page) link.href = assetUrl(`../${href.replace(file, page)}`);
  }
}
