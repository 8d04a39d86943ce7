import { existsSync, realpathSync } from "node:fs";
import { join, posix } from "node:path";
import { slug } from "../../insight/slug.js";
import { html, type Html, trustedHtml } from "../../insight/display/html.js";
import { WorkbookError } from "../errors.js";
import { fromRoot } from "../root.js";
import { decodeEntities } from "./markdown.js";
import type { Page } from "./page.js";

const IMAGE = /\.(png|jpe?g|gif|svg|webp)$/i;
const LINK_ATTRIBUTE = /(<(?:a|img)\s(?:[^>]*?\s)?(?:href|src)=)(?:"([^"]*)"|'([^']*)')/g;
const EXTERNAL = /^([a-z][a-z\d+.-]*:|\/\/)/i;
/** A relative path that climbs out of its folder, or on Windows is on another drive. */
const OUTSIDE_ROOT = /^(\.\.(\/|$)|\w:)/;
const HAS_SECTIONS = /\.(md|ipynb)$/;

/** A link as a file spells it, and the place that it should lead to. */
interface SectionLink {
  from: string;
  link: string;
  target: string;
  id: string;
}

export function isImage(path: string): boolean {
  return IMAGE.test(path);
}

/** Knows where each file of the workbook appears in the site, and which files the pages link to. */
export class Links {
  /** Paths from the root that need a page. The set grows as pages are rendered. */
  readonly targets = new Set<string>();
  private readonly sectionLinks: SectionLink[] = [];

  /** `named` gives the place in the site of each file that has a page of its own kind. */
  constructor(
    private readonly root: string,
    private readonly named: ReadonlyMap<string, string>,
  ) {}

  /** Whether this path has a named page. A personal workbook may lack some, such as the guide. */
  has(path: string): boolean {
    return this.named.has(path);
  }

  /** A file's path in the site. */
  pageOf(path: string): string {
    return this.named.get(path) ?? `files/${path}${isImage(path) ? "" : ".html"}`;
  }

  /** The link from one file's page to another's. It is relative, so the site works from any folder. */
  href(from: string, to: string): string {
    if (!this.named.has(to)) this.targets.add(to);
    const path = posix.relative(posix.dirname(`/${this.pageOf(from)}`), `/${this.pageOf(to)}`);
    return path.split("/").map(encodeURIComponent).join("/");
  }

  /** Points the links and images in a file's rendered Markdown at the site's pages. */
  rewrite(from: string, content: Html): Html {
    return trustedHtml(
      String(content).replace(LINK_ATTRIBUTE, (whole, start: string, doubleQuoted?: string, singleQuoted?: string) => {
        const link = decodeEntities(doubleQuoted ?? singleQuoted ?? "");
        return EXTERNAL.test(link) ? whole : `${start}"${html`${this.resolve(from, link)}`}"`;
      }),
    );
  }

  /** Throws if any link so far names a section that its page does not have. */
  checkSections(pages: Page[]): void {
    const bodies = new Map(pages.map(({ path, body }) => [path, String(body)]));
    const broken = this.sectionLinks
      .filter(({ target, id }) => !bodies.get(target)?.includes(` id="${id}"`))
      .map(({ from, link, target }) => `${from} links to ${link}, but ${target} has no such section.`);
    if (broken.length > 0) throw new WorkbookError(broken.join("\n"));
  }

  /** GitHub's and JupyterLab's spellings of a link to a heading all come to the same id. */
  private anchor(from: string, link: string, target: string, fragment = ""): string {
    // The site has no ids for the lines of a source file, or for the cells of a notebook.
    if (!fragment || !HAS_SECTIONS.test(target) || fragment.startsWith("cell-id=")) return "";
    const id = slug(fragment);
    this.sectionLinks.push({ from, link, target, id });
    return `#${id}`;
  }

  private resolve(from: string, link: string): string {
    const [path, fragment] = link.split("#").map(decodeLeniently);
    if (!path) return this.anchor(from, link, from, fragment) || "#";

    const target = posix.join(path.startsWith("/") ? "." : posix.dirname(from), path).replace(/\/$/, "");
    const file = join(this.root, target);
    if (!existsSync(file)) throw new WorkbookError(`${from} links to ${link}, but ${target} does not exist.`);
    // A site gets published, so a link must not copy a file from elsewhere into it.
    if (OUTSIDE_ROOT.test(fromRoot(realpathSync(this.root), realpathSync(file)))) {
      throw new WorkbookError(`${from} links to ${link}, which is outside the workbook.`);
    }
    return this.href(from, target) + this.anchor(from, link, target, fragment);
  }
}

/** Decodes a URL, or leaves it as it is if it has a bare percent sign, as hand-written HTML may. */
function decodeLeniently(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
