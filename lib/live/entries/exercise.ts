import { makeExerciseLive } from "../exercise/exercise-page.js";

// assets/live.js reports a failure here, and the page then reads as it would with no script.
await makeExerciseLive();
