import { expose } from "comlink";
import { analyzer } from "../analyze/analyzer.js";

expose(analyzer);
