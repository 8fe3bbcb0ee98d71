// The table as it was read, with a list of roles above each column.

import { byId, counted, element } from "./dom.js";
import * as form from "./form.js";

const IGNORED = "ignored";
const AUTOMATIC = "(automatic)";
const NUMBER = /^[<>]?[-+]?[\d.,]+(e[-+]?\d+)?$/i;

export function show(tables, roles, asked, onCorrected) {
  const focused = document.activeElement?.id;
  const scrolled = [...document.querySelectorAll(".sheet")].map((sheet) => sheet.scrollLeft);
  byId("tables").hidden = !tables.length;
  byId("table-list").replaceChildren(...tables.map((table, index) => tableOf(table, index, roles, asked, onCorrected)));
  document.querySelectorAll(".sheet").forEach((sheet, index) => (sheet.scrollLeft = scrolled[index] ?? 0));
  if (focused?.startsWith("role-")) byId(focused)?.focus();
}

function tableOf(table, number, roles, asked, onCorrected) {
  const headers = table.columns.map((column, index) => {
    const offered = new Set([...(column.role ? [column.role] : []), ...roles, IGNORED]);
    const select = element("select", { id: `role-${number}-${index}`, ariaLabel: `Role of ${column.names[0]}` });
    select.append(column.role ? new Option(AUTOMATIC, "") : new Option("no role", ""));
    for (const role of offered) select.append(new Option(role.replaceAll("_", " "), role));
    select.value = column.role ?? "";
    // The reader finds some roles that no option can name.
    for (const one of select.options) one.disabled = !["", IGNORED, ...roles].includes(one.value);
    select.onchange = () => {
      giveRole(table, column, select.value);
      onCorrected();
    };
    const header = element("th", { scope: "col", title: column.header }, select, column.header || column.names[0]);
    header.classList.toggle("has-role", isUsed(column));
    header.classList.toggle("asked", Boolean(asked) && means(column, asked));
    return header;
  });
  const why = table.set_aside ? [element("th", { scope: "col" }, "Set aside")] : [];
  const head = element("thead", {}, element("tr", {}, element("th", { scope: "col" }, "Row"), ...headers, ...why));
  const body = element("tbody", {}, ...table.rows.map((row) => rowOf(table, row)));
  const sheet = element("div", { className: "sheet", tabIndex: 0, role: "region", ariaLabel: table.source }, element("table", {}, head, body));
  const notes = element("ul", { className: "help" }, ...table.notes.map((note) => element("li", {}, note)));
  return element("div", {}, element("p", {}, element("strong", {}, table.source), `: ${sizeOf(table)}`), sheet, notes);
}

function rowOf(table, row) {
  const cells = row.cells.map((text, index) => {
    const cell = element("td", { title: text }, text);
    cell.classList.toggle("number", NUMBER.test(text));
    cell.classList.toggle("unused", !isUsed(table.columns[index]));
    return cell;
  });
  if (table.set_aside) cells.push(element("td", { className: "why" }, row.aside ?? ""));
  return element("tr", { className: row.aside ? "aside" : "" }, element("th", { scope: "row" }, row.number), ...cells);
}

function sizeOf(table) {
  const shown = table.rows.filter((row) => !row.aside).length;
  return [
    counted(table.used, "row"),
    shown < table.used ? ` (the first ${shown} are shown)` : "",
    table.set_aside ? `, and ${table.set_aside} set aside` : "",
    table.more_columns ? `. Not shown: ${counted(table.more_columns, "more column")}` : "",
    ".",
  ].join("");
}

const isUsed = (column) => Boolean(column.role) && column.role !== IGNORED;

const means = (column, name) => column.names.some((own) => own.toLowerCase() === name.trim().toLowerCase());

// Writes the choice as --column and --ignore, in place of what they said of this column.
function giveRole(table, column, role) {
  const named = new Map();
  for (const text of form.texts("columns")) {
    const [, key, names] = text.match(/^([^=]*)=?(.*)$/s);
    const others = means(column, names) ? [] : names.split(",").filter((name) => !means(column, name));
    if (others.length) named.set(key.trim(), others);
  }
  const ignored = form.texts("ignore").filter((name) => !means(column, name));
  if (role === IGNORED) {
    ignored.push(column.names[0]);
  } else if (role) {
    // Readings that stand in several columns gain one more: to drop the others could hide a failure.
    const peers = table.columns.filter((other) => other.role === role && other !== column);
    const kept = role === "value" && peers.length > 1 ? peers : [];
    named.set(role, table.columns.filter((one) => one === column || kept.includes(one)).map((one) => one.names[0]));
  }
  form.set("columns", [...named].map(([key, names]) => `${key}=${names.join(",")}`));
  form.set("ignore", ignored);
}
