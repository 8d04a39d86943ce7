// The script of the worker that runs cells.
import { expose } from "comlink";
import { CellWorker } from "../cells/cell-worker.js";

expose(new CellWorker());
