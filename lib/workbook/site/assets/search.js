/* global document, location, URLSearchParams, MiniSearch, SECTIONS */
const MOST_RESULTS = 30;
const query = new URLSearchParams(location.search).get("q")?.trim() ?? "";

const index = new MiniSearch({ fields: ["title", "heading", "text"], storeFields: ["title", "heading", "text"] });
index.addAll(SECTIONS);
const results = index.search(query, { prefix: true, fuzzy: 0.15, combineWith: "AND", boost: { title: 2, heading: 3 } });

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Some words around the first match, with the matches marked. */
function excerpt({ text, terms }) {
  const words = text.split(" ");
  const isMatch = (word) => terms.some((term) => word.toLowerCase().includes(term));
  const start = Math.max(0, words.findIndex(isMatch) - 10);
  const shown = words
    .slice(start, start + 36)
    .flatMap((word) => [isMatch(word) ? element("mark", {}, word) : word, " "]);
  return [start > 0 ? "… " : "", ...shown, start + 36 < words.length ? "…" : ""];
}

document.querySelector("[name=q]").value = query;
document.querySelector("#found").textContent = query
  ? `${results.length || "No"} ${results.length === 1 ? "result" : "results"} for “${query}”.`
  : "Type a word in the search box.";
document.querySelector("#results").append(
  ...results.slice(0, MOST_RESULTS).map((result) => {
    const name = [result.title, result.heading].filter(Boolean).join(" › ");
    return element("li", {}, element("a", { href: result.id }, name), element("p", {}, ...excerpt(result)));
  }),
);
