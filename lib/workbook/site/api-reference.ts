// The page of the API reference, in the site's own look, with a section for the search at every member.
import { slug } from "../../insight/slug.js";
import { html, type Html } from "../../insight/display/html.js";
import type { Group, Member } from "./api-groups.js";
import { documentation, highlighted } from "./markdown.js";
import type { Page, Section } from "./page.js";

export const API_REFERENCE = "lib/index.ts";

function memberHtml({ fullName, forms }: Member): Html {
  const entries = forms.map(({ signature, about }, index) => {
    const term = html`<dt><a href="#${fullName}"><code>${highlighted(signature, "ts")}</code></a></dt>`;
    // Overloads that share a description stand together above it.
    return about === forms[index + 1]?.about ? term : html`${term}<dd>${documentation(about)}</dd>`;
  });
  return html`<dl class="api" id="${fullName}">${entries}</dl>`;
}

function groupHtml({ name, about, members }: Group): Html {
  return html`<h2 id="${slug(name)}">${name}</h2>${documentation(about)}${members.map(memberHtml)}`;
}

function sectionsOf({ name, about, members }: Group): Section[] {
  const plain = (text: string): string => text.replaceAll("`", "");
  return [
    { id: slug(name), heading: name, text: plain(about), isInContents: true },
    ...members.map(({ fullName, forms }) => ({
      id: fullName,
      heading: fullName,
      text: plain([...new Set(forms.map((form) => form.about))].join(" ")),
      code: forms.map((form) => form.signature).join(" "),
    })),
  ];
}

export async function apiReference(): Promise<Page> {
  // TypeDoc is slow to load, and a workbook with no API guide has no use for it.
  const { readGroups } = await import("./api-groups.js");
  const groups = await readGroups();
  const opening = "Every class, method and function, with its signature and what it does.";
  const body = html`<h1>API reference</h1>
    <p>${opening} Everything is imported from <code>"shufflebook"</code>, or handed out by something that is. The names that begin with <code>miniature</code> come from <code>"shufflebook/miniature"</code>.</p>
    <p class="index">${groups.map(({ name }) => html`<a href="#${slug(name)}">${name}</a> `)}</p>
    ${groups.map(groupHtml)}`;
  return { path: API_REFERENCE, title: "API reference", body, opening, sections: groups.flatMap(sectionsOf) };
}
