// The page's flow. Any change of the input takes the answer away, so that it never stands beside
// a requirement or a file that it is not for.

import * as answer from "./answer.js";
import { byId, capitalised, element } from "./dom.js";
import * as form from "./form.js";
import * as server from "./server.js";
import * as table from "./table.js";

const PAUSE = 350; // ms after a correction, so that arrow keys can pass through a list of roles

const catalogue = await (await server.request("page/forms")).json();
let analysis, file = null, fromExample = false, work = new AbortController();

// Ends the work under way, and returns the signal for the next.
function restart() {
  work.abort();
  work = new AbortController();
  answer.clear();
  showBusy("");
  return work.signal;
}

function showBusy(text, progress) {
  byId("status").textContent = text;
  byId("cancel").hidden = byId("progress").hidden = !text;
  if (progress) byId("progress").value = progress[0] / progress[1];
  else byId("progress").removeAttribute("value");
}

function showProblem(error, sheets = []) {
  byId("problem").hidden = !error;
  if (!error) return;
  const readings = [
    ...(error.readings ?? []),
    ...sheets.map((name) => ({ description: `Read the sheet ${name}`, keyword: "sheet", value: name })),
  ];
  byId("welcome").hidden = true;
  byId("problem-title").textContent = readings.length ? "A question about your file" : "Before there can be an answer";
  byId("problem-text").textContent = error.detail;
  byId("choices").replaceChildren(...readings.map((reading) => {
    const onclick = async () => {
      form.adopt(reading);
      await submit("read");
      (byId("problem").hidden ? byId("fields-main").querySelector("input, select") : byId("problem")).focus();
    };
    return element("button", { type: "button", onclick }, capitalised(reading.description));
  }));
}

// Runs `steps`, and shows what goes wrong in them unless they were cancelled.
async function attempt(steps) {
  const signal = restart();
  try {
    await steps(signal);
  } catch (error) {
    if (signal.aborted) return;
    showProblem({ detail: error.message });
    byId("problem").focus();
  }
  if (!signal.aborted) showBusy("");
}

// "read" shows the table, and "run" the answer too.
function submit(action, pause = 0) {
  return attempt(async (signal) => {
    const doing = action === "run" ? "Analysing…" : "Reading…";
    showBusy(doing);
    if (pause) await new Promise((resume) => setTimeout(resume, pause));
    const options = { ...form.options(), ...(await storedResults()) };
    const onProgress = (line) => showBusy(line.waiting ? "Waiting for other jobs…" : doing, line.progress);
    const outcome = await server.job(`page/${action}/${analysis.route}`, file, options, signal, onProgress);
    byId("welcome").hidden = Boolean(outcome.tables.length) || action === "run";
    showProblem(outcome.error, outcome.sheets);
    table.show(outcome.tables, analysis.roles, outcome.error?.column, () => submit("read", PAUSE));
    if (action !== "run") return;
    if (outcome.error) return byId("problem").focus();
    showBusy("Writing the report…");
    await addLogo(outcome.answer);
    signal.throwIfAborted();
    await answer.show(outcome.answer, file ? file.name.replace(/\.\w+$/, "") : analysis.name, signal);
  });
}

// A result holds its logo as Base64, so the server never sees a path.
async function addLogo(found) {
  const [logo] = byId("logo").files;
  if (!logo) return;
  const bytes = Array.from(new Uint8Array(await logo.arrayBuffer()), (byte) => String.fromCharCode(byte));
  found.document = found.document.replace(/\s*}$/, `,\n  "logo": "${btoa(bytes.join(""))}"\n}`);
}

async function storedResults() {
  const entries = [];
  for (const one of byId("stored-files").files) {
    try {
      entries.push([one.name, JSON.parse(await one.text())]);
    } catch {
      throw new Error(`${one.name} is not a stored result. Choose a file that the JSON button saved.`);
    }
  }
  return entries.length ? { results: Object.fromEntries(entries) } : {};
}

function showFile(chosen) {
  file = chosen;
  byId("file-name").textContent = file ? file.name : "Drop a file here, or choose one";
  const kinds = analysis.roles.length ? "Excel workbook, OpenDocument sheet or CSV" : "A stored result, as JSON";
  byId("file-hint").textContent = file ? "Drop or choose another to replace it" : kinds + (analysis.file?.required ? "" : " (optional)");
  byId("file-help").hidden = Boolean(file);
  byId("remove-file").hidden = !file;
  byId("tables").hidden = byId("problem").hidden = true;
  byId("welcome").hidden = false;
}

function forgetCorrections() {
  for (const name of form.namesIn("reading")) form.set(name, []);
}

async function takeFiles([chosen, ...others]) {
  if (!chosen) return;
  let taken = false;
  await attempt(async (signal) => {
    // What was said of another file's columns, or for an example, does not hold for this file.
    if (fromExample) form.build(analysis.fields);
    fromExample = false;
    forgetCorrections();
    showFile(null);
    if (!analysis.file) throw new Error(`${capitalised(analysis.name)} takes no file. Choose another analysis.`);
    if (others.length) throw new Error("Drop one file at a time.");
    if (chosen.size > catalogue.most_bytes) {
      throw new Error(`${chosen.name} is larger than ${catalogue.most_bytes / 1e6} MB. Use the pinlife command for it.`);
    }
    // A copy, since a browser refuses to send a file that Excel has saved again meanwhile.
    const copy = new File([await chosen.arrayBuffer()], chosen.name);
    signal.throwIfAborted();
    showFile(copy);
    taken = true;
  });
  if (taken) await submit("read");
}

async function openExample() {
  const example = analysis.examples[byId("example").selectedIndex];
  let opened = false;
  await attempt(async (signal) => {
    const content = example.file && (await (await server.request(`page/example/${example.file}`, { signal })).blob());
    showFile(content && new File([content], example.file));
    form.build(analysis.fields);
    for (const [name, value] of Object.entries(example.options)) form.set(name, value);
    fromExample = opened = true;
  });
  if (opened) await submit("run");
}

function chooseAnalysis() {
  restart();
  analysis = catalogue.analyses[byId("analysis").selectedIndex];
  form.build(analysis.fields);
  byId("summary").textContent = analysis.summary;
  byId("form-title").textContent = analysis.has_verdict ? "Requirement" : "Conditions";
  byId("example").replaceChildren(...analysis.examples.map((example) => new Option(example.title)));
  byId("example").parentNode.hidden = !analysis.examples.length;
  byId("data").hidden = !analysis.file;
  byId("file-help").textContent = analysis.file?.help ?? "";
  byId("stored").hidden = !analysis.takes_results;
  byId("stored-files").value = "";
  Object.assign(byId("blank"), { hidden: !analysis.has_blank_sheet, href: `page/blank/${analysis.route}`, download: `${analysis.name}.xlsx` });
  showFile(analysis.roles.length && !fromExample ? file : null);
  fromExample = false;
  if (file) submit("read", PAUSE);
}

function cancel() {
  if (byId("cancel").hidden) return;
  restart();
  byId("status").textContent = "Cancelled.";
  byId("run").focus();
}

byId("version").textContent = `version ${catalogue.version}`;
byId("analysis").append(...catalogue.analyses.map((one) => new Option(`${capitalised(one.name)}: ${one.summary}`, one.name)));
byId("analysis").onchange = chooseAnalysis;
byId("open-example").onclick = openExample;
byId("cancel").onclick = cancel;
byId("stored-files").onchange = () => (file ? submit("read") : restart());
byId("file").onchange = ({ target }) => takeFiles([...target.files]).then(() => (target.value = ""));
byId("remove-file").onclick = () => {
  restart();
  forgetCorrections();
  showFile(null);
  byId("file").focus();
};
byId("undo").onclick = () => {
  forgetCorrections();
  if (file) submit("read");
};
byId("form").oninput = () => {
  restart();
  form.showCounts();
};
byId("form").onsubmit = (event) => {
  event.preventDefault();
  submit("run");
};
for (const button of byId("downloads").children) {
  button.onclick = () => answer.download(button).catch((error) => showProblem({ detail: error.message }));
}
addEventListener("keydown", (event) => event.key === "Escape" && cancel());
for (const type of ["dragover", "dragleave", "drop"]) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", type === "dragover");
    if (type === "drop") takeFiles([...event.dataTransfer.files]);
  });
}
chooseAnalysis();
