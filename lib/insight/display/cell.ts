export { runningCell, type RunningCell, type WriteDisplayData } from "../../platform/node/display.js";
