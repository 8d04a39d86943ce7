import { startPlayground } from "../playground/page.js";

void startPlayground();
