// "Why?", in which a rule or a term is previewed and applied, and the list of those that are.

import { ask } from "./api.js";
import { button, byId, counted, element, inLanguage, rich, show, tableRow } from "./dom.js";

export async function explain(sheet, row) {
  const asked = { number: row.number, text: row.text };
  // The dialog opens at once, since a late one would take keys that are meant for the row.
  byId("why").ariaBusy = "true";
  if (!byId("why").open) byId("why").showModal();
  const found = await sheet.ask("page/why", asked).catch((error) => {
    byId("why").close();
    throw error;
  });
  inLanguage(byId("why-draft"), sheet.upload.model, 1).replaceChildren(...rich(found.text));
  byId("phrases").replaceChildren(...found.phrases.map((each) => tableRow([each.source || "(nothing)", each.target || "(nothing)", each.origin])));
  byId("shares").replaceChildren(...found.shares.map(([name, ...numbers]) => tableRow([name.replaceAll("_", " "), ...numbers.map((n) => n.toFixed(2))])));
  show(byId("verdict"), [...found.changes, found.verdict].join(" ").trim());
  byId("line").textContent = found.mend;
  byId("rule").hidden = !found.mend;
  [byId("term-source").value, byId("term-target").value] = [found.word, ""];
  byId("preview").hidden = true;
  show(byId("why-problem"), "");
  byId("try-rule").onclick = () => reporting(preview(sheet, row, { ...asked, line: found.mend }));
  byId("term").oninput = () => (byId("preview").hidden = true);
  byId("term").onsubmit = (event) => {
    event.preventDefault();
    reporting(preview(sheet, row, { ...asked, term: [byId("term-source").value, byId("term-target").value] }));
  };
  byId("why").ariaBusy = "false";
}

function reporting(work) {
  show(byId("why-problem"), "");
  work.catch((error) => show(byId("why-problem"), error.message));
}

async function preview(sheet, row, mend) {
  const open = sheet.rows.filter((each) => each.needsDraft || each === row).map((each) => each.number);
  const { file, stored } = await sheet.ask("page/mend", { ...mend, open });
  byId("effects").replaceChildren(...effects(file, "draft", " of this file"), ...effects(stored, "stored translation", ""));
  byId("apply").onclick = () => reporting(apply(sheet, mend));
  byId("preview").hidden = false;
  byId("preview").focus();
}

function effects({ count, is_partial, rows }, kind, where) {
  const title = element("h3", {}, `It changes ${is_partial ? "at least " : ""}${counted(count, kind)}${where}.`);
  const head = element("tr", {}, ...["Source", "Before", "After"].map((name) => element("th", {}, name)));
  return rows.length ? [title, element("table", {}, head, ...rows.map(tableRow))] : [title];
}

async function apply(sheet, mend) {
  await sheet.ask("page/mend", { ...mend, apply: true });
  await sheet.exchange.poll();
  byId("why").close();
  sheet.details.follow();
}

export async function listMends(sheet, remove) {
  const { rule, term } = await ask("page/mends", { ...sheet.upload.languages, remove });
  const item = (line) => {
    const back = button("Take it back", () => listMends(sheet, line).catch(sheet.fail));
    return element("li", {}, element("code", { dir: "auto" }, line.replace("\t", " → ")), back);
  };
  const section = (title, { file, lines }) =>
    lines.length ? [element("h3", {}, title), element("small", {}, `Kept in ${file}`), element("ul", {}, ...lines.map(item))] : [];
  const nodes = [...section("Rules", rule), ...section("Terms", term)];
  byId("mend-list").replaceChildren(...(nodes.length ? nodes : [element("p", {}, "There are none yet. “Why?” beside a row adds one.")]));
  if (byId("mends").open) byId("mends").querySelector("button").focus();
  else byId("mends").showModal();
  if (remove) await sheet.exchange.poll();
}
