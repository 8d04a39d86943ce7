// The worker that runs cells imports this for the playground, so it shares that worker's engine and outputs.
import { kernelDisplay } from "#platform";
import { PlaygroundEngine } from "../playground/engine.js";
import { REPLY_TYPE, type Step } from "../playground/steps.js";

const engine = new PlaygroundEngine();

export async function perform(step: Step): Promise<void> {
  // A step that was stopped may end during the next one, which must not get its reply.
  const send = kernelDisplay();
  const reply = await engine.perform(step);
  send?.({ [REPLY_TYPE]: reply });
}
