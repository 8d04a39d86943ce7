export { kernelStatus } from "../../platform/node/display.js";
