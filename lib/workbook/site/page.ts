import type { Html } from "../../insight/display/html.js";

/** A part of a page that a search can lead to. */
export interface Section {
  /** The section's id on the page, or "" for the top. */
  id: string;
  heading: string;
  /** For a row of a table, the heading above the table. */
  under?: string;
  /** Whether the navigation lists the section. */
  isInContents?: boolean;
  text: string;
  code?: string;
  /** The text and code of a folded answer, and an id inside that fold. */
  folded?: string;
  foldId?: string;
}

export interface Page {
  /** The path from the root of the file that the page shows. */
  path: string;
  title: string;
  body: Html;
  sections?: Section[];
  /** The page's first paragraph, as plain text. */
  opening?: string;
  /** For a lesson, what it teaches, in a line. */
  summary?: string;
  /** For a lesson, the part of the course that begins with it. */
  part?: string;
  /** Files of assets/ that only this page needs. */
  scripts?: string[];
  styleSheets?: string[];
  /** The file of lib/live/entries/ that lets the page run code, in a browser that can. */
  live?: string;
}

/** The pages that the navigation lists. */
export interface Contents {
  lessons: Page[];
  references: Page[];
}

/** The lessons, cut into the parts of the course. */
export function partsOf(lessons: Page[]): { name: string; lessons: Page[] }[] {
  const parts: ReturnType<typeof partsOf> = [];
  for (const lesson of lessons) {
    if (lesson.part || parts.length === 0) parts.push({ name: lesson.part ?? "Lessons", lessons: [] });
    parts[parts.length - 1].lessons.push(lesson);
  }
  return parts;
}
