import { ranOnServer, type JobRecord } from "../../records/job.js";
import { html, PALETTE, type Html, type Output } from "../display/index.js";
import { slug } from "../slug.js";
import type { Finding } from "./rule.js";

const CARD = `border-left:4px solid ${PALETTE[1]};background-color:rgba(128,128,128,0.08);padding:8px 14px;margin:0 0 6px;line-height:1.5`;

const findingText = ({ rule, evidence, fix, lesson, section }: Finding): string =>
  `${rule}: ${evidence}\n  Fix: ${fix}\n  Lesson: ${lesson} › ${section}`;

function findingHtml({ rule, evidence, fix, lesson, section }: Finding): Html {
  // The path leads to the lesson from notebooks/, and from any folder beside that.
  const link = html`<a href="../notebooks/${lesson}.ipynb#${slug(section)}">${lesson} › ${section}</a>`;
  return html`<div style="${CARD}"><div><b>${rule}</b></div><div>${evidence}</div><div><i>Fix:</i> ${fix}</div><div><i>Lesson:</i> ${link}</div></div>`;
}

export function adviceOutput(job: JobRecord, findings: readonly Finding[]): Output {
  const { id, status } = job;
  if (ranOnServer(job) && findings.length === 0)
    return { text: "Spark Connect reports too little for the advisor. Run the query on a sample in a local session." };
  if (findings.length > 0)
    return { text: findings.map(findingText).join("\n"), html: String(html`${findings.map(findingHtml)}`) };
  if (status === "failed") return { text: `Job ${id} failed, so there is nothing sound to advise on.` };
  return { text: `The advisor finds nothing wrong with job ${id}.` };
}
