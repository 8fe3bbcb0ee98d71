// The verdict, the report and the downloads.

import { byId, counted, element } from "./dom.js";
import * as server from "./server.js";

const frame = document.querySelector("#report iframe");
let shown = null;

export function clear() {
  shown = null;
  byId("answer").hidden = byId("report").hidden = true;
}

export async function show(answer, stem, signal) {
  shown = { ...answer, stem };
  byId("answer").className = `card ${answer.verdict ?? ""}`;
  byId("headline").textContent = answer.headline;
  byId("statement").replaceChildren(...answer.statement.flatMap(([label, text]) => [element("dt", {}, label), element("dd", {}, text)]));
  byId("warnings").textContent = answer.warnings ? `${counted(answer.warnings, "warning")}: see the report below before you sign.` : "No warnings.";
  byId("command").textContent = answer.command;
  byId("copy").textContent = "Copy";
  byId("repeat").hidden = !answer.command;
  byId("answer").hidden = false;
  byId("answer").focus();
  const page = await server.report("html", answer.document, signal);
  signal.throwIfAborted();
  URL.revokeObjectURL(frame.src);
  await new Promise((loaded) => Object.assign(frame, { onload: loaded, src: URL.createObjectURL(page) }));
  signal.throwIfAborted();
  byId("report").hidden = false;
  fitFrame();
}

function fitFrame() {
  const page = frame.contentDocument?.documentElement;
  if (page) frame.style.height = `${page.offsetHeight + 20}px`;
}

export async function download(button) {
  if (button.ariaBusy) return;
  const { document: result, stem } = shown;
  button.ariaBusy = "true";
  try {
    const href = URL.createObjectURL(await server.report(button.dataset.ending, result));
    element("a", { href, download: `${stem} report.${button.dataset.ending}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  } finally {
    button.ariaBusy = null;
  }
}

addEventListener("resize", fitFrame);
byId("copy").onclick = async () => {
  getSelection().selectAllChildren(byId("command"));
  await navigator.clipboard.writeText(shown.command);
  byId("copy").textContent = "Copied";
};
