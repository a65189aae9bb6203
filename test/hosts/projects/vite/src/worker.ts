import { report } from "./report";

postMessage(report());
