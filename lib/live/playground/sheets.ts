// The texts that the playground's editor can hold: the reader's two drafts, the examples, and code from links. Each has
// a key of its own in the store of work, so opening one never overwrites another, and a change to any of them is kept.
import { EXAMPLES, FIRST_DRAFTS, type Language } from "../../workbook/playground/examples.js";
import type { SharedCode } from "./share-link.js";

export interface Sheet {
  readonly key: string;
  readonly title: string;
  readonly language: Language;
  /** The code before any change. For a link of an earlier visit, only the changed code is known. */
  readonly original?: string;
}

export const SHARED_KEYS = "playground/shared/";

const ENDINGS: Record<Language, string> = { sql: ".sql", typescript: ".ts" };

export function draftSheet(language: Language): Sheet {
  return { key: `playground/draft${ENDINGS[language]}`, title: "My draft", language, original: FIRST_DRAFTS[language] };
}

export const EXAMPLE_SHEETS: readonly Sheet[] = EXAMPLES.map(({ id, title, language, code }) => {
  return { key: `playground/examples/${id}${ENDINGS[language]}`, title: `Example: ${title}`, language, original: code };
});

export const isShared = ({ key }: Sheet): boolean => key.startsWith(SHARED_KEYS);

export function storedSharedSheet(key: string): Sheet {
  const title = `From a link (${key.slice(SHARED_KEYS.length).slice(0, 4)})`;
  return { key, title, language: key.endsWith(ENDINGS.sql) ? "sql" : "typescript" };
}

/** The key comes from the code, so the same link finds the reader's changes again, and no other link does. */
export async function sharedSheet({ language, code }: SharedCode): Promise<Sheet> {
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(code));
  const id = new DataView(digest).getBigUint64(0).toString(16);
  return { ...storedSharedSheet(`${SHARED_KEYS}${id}${ENDINGS[language]}`), original: code };
}
