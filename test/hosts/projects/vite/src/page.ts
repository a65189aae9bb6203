import { report } from "./report.ts";

const show = (id: string, text: string) => document.getElementById(id)?.append(text);

show("page", report());
new Worker(new URL("./worker.ts", import.meta.url), { type: "module" }).onmessage = ({ data }) => show("worker", data);
