import { fileSystem } from "#platform";
import { unzipSync } from "fflate";
import { assetUrl } from "../assets.js";

/** Puts the plate types and the recorded event logs among the worker's files. The site holds them as they are. */
export async function provideCourseFiles(): Promise<void> {
  const response = await fetch(assetUrl("live/data.zip"));
  if (!response.ok)
    throw new Error(`The course's data could not be downloaded: ${response.url} gave ${response.status}.`);
  const files = unzipSync(new Uint8Array(await response.arrayBuffer()));
  fileSystem.makeFolders("data/event-logs");
  for (const [path, bytes] of Object.entries(files)) fileSystem.write(path, bytes);
}
