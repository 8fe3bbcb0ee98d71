// The fields of an analysis. They alone hold the options: a correction in the table is written here.

import { byId, capitalised, element } from "./dom.js";

let fields = new Map();

export function build(declared) {
  fields = new Map(declared.map((field) => [field.name, field]));
  for (const box of document.querySelectorAll(".fields")) {
    const own = declared.filter((field) => `fields-${field.part}` === box.id);
    box.replaceChildren(...own.map(fieldOf));
    Object.assign(box.closest("details") ?? {}, { hidden: !own.length, open: false });
  }
  showCounts();
}

function fieldOf(field) {
  const title = capitalised(field.name.replaceAll("_", " ")) + (field.required ? " *" : "");
  const label = element("label", { htmlFor: `option-${field.name}` }, title, " ", element("code", {}, field.flag));
  const help = element("p", { className: "help", id: `help-${field.name}` }, field.help);
  const list = element("datalist", { id: `list-${field.name}` }, ...field.suggestions.map((name) => new Option(name)));
  const lines = element("div", { id: `lines-${field.name}` }, lineOf(field, "", true));
  return element("div", { className: field.repeatable ? "field wide" : "field" }, label, lines, help, list);
}

function lineOf(field, value, isFirst) {
  let input;
  if (field.is_flag) {
    input = element("input", { type: "checkbox", checked: value === true });
  } else if (field.choices.length) {
    const unset = new Option(field.default ? `(${field.default})` : "(automatic)", "");
    input = element("select", {}, unset, ...field.choices.map((name) => new Option(name)));
    input.value = value;
  } else {
    input = element("input", { type: "text", value, placeholder: isFirst ? field.default : "", spellcheck: false });
    if (field.suggestions.length) input.setAttribute("list", `list-${field.name}`);
  }
  Object.assign(input, isFirst ? { id: `option-${field.name}`, required: field.required } : { ariaLabel: `Another ${field.name}` });
  input.setAttribute("aria-describedby", `help-${field.name}`);
  const line = element("div", { className: "row" }, input);
  if (field.repeatable && isFirst) {
    const title = `Add a line to ${field.name}`;
    const onclick = () => line.parentNode.appendChild(lineOf(field, "", false)).firstChild.focus();
    line.append(element("button", { type: "button", title, ariaLabel: title, onclick }, "+"));
  }
  return line;
}

export function texts(name) {
  const inputs = [...byId(`lines-${name}`).querySelectorAll("input, select")];
  return inputs.map((input) => (input.type === "checkbox" ? input.checked : input.value.trim())).filter(Boolean);
}

export function set(name, value) {
  const values = [value].flat();
  const lines = (values.length ? values : [""]).map((one, index) => lineOf(fields.get(name), one, !index));
  byId(`lines-${name}`).replaceChildren(...lines);
  showCounts();
}

export function options() {
  const given = [...fields.values()].map((field) => [field, texts(field.name)]).filter(([, found]) => found.length);
  return Object.fromEntries(given.map(([field, found]) => [field.name, field.repeatable ? found : found[0]]));
}

export const namesIn = (part) => [...fields.values()].filter((field) => field.part === part).map((field) => field.name);

// A folded part says how many of its options are set, so that none applies unseen.
export function showCounts() {
  for (const part of ["more", "reading", "title"]) {
    const count = namesIn(part).filter((name) => texts(name).length).length;
    byId(`fields-${part}`).closest("details").querySelector(".count").textContent = count ? `${count} set` : "";
  }
  byId("undo").hidden = !namesIn("reading").some((name) => texts(name).length);
}

// Takes one of the reader's interpretations: a list or a mapping adds to what is given.
export function adopt({ keyword, value }) {
  if (Array.isArray(value)) return set(keyword, [...new Set([...texts(keyword), ...value])]);
  if (typeof value !== "object") return set(keyword, value);
  const kept = texts(keyword).filter((text) => !Object.hasOwn(value, text.split("=")[0].trim()));
  set(keyword, [...kept, ...Object.entries(value).map((pair) => pair.join("="))]);
}
