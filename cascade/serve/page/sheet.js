// An open file: which rows are shown, which is the current one, and what the keys do to them.

import { Details } from "./details.js";
import { COMMAND, byId, counted, show, speak } from "./dom.js";
import { Editor } from "./editor.js";
import { Exchange } from "./exchange.js";
import { Row } from "./row.js";
import { RowView, stateOf } from "./row_view.js";
import { Work } from "./storage.js";

const PAGE = 100; // rows. A browser is slow with many more.
const RETURN_MILLISECONDS = 1500; // After a later refusal the user is at the next row, and stays there.
const FILTERS = {
  all: () => true,
  open: (row) => !row.isConfirmed,
  doubted: (row) => row.doubts.length > 0 || (row.needsDraft && Boolean(row.draft?.fault)),
  warned: (row) => row.problems.length > 0,
};

export class Sheet {
  #listed = []; // the rows that fit the search and the filter, in their order
  #views = new Map(); // of the rows on this page
  #left = null; // the row that Enter has just left, and the one that it went to

  // `page` has the server's status, notify(text) and fail(error).
  constructor(upload, page) {
    Object.assign(this, { upload, page, fail: page.fail });
    this.work = new Work(upload.digest, upload.model.target, page.fail);
    this.settings = { since: upload.now, order: "file", replaces: false, keeps: false, ...this.work.get("settings") };
    this.set({});
    this.rows = upload.units.flatMap((unit, n) => (unit.state === "locked" ? [] : new Row(n, unit, this.work, this.settings)));
    this.rows.forEach((row, n) => {
      const before = this.rows[n - 1];
      if (before?.unit.entry === row.unit.entry) (row.forms = before.forms).push(row);
    });
    this.exchange = new Exchange(this, upload, page.status.batch);
    this.editor = new Editor(this, upload.model);
    this.details = new Details(this);
    const last = this.work.get("active");
    this.list(this.rows.find((row) => row.number === last) ?? this.rows.find((row) => !row.isConfirmed));
    this.exchange.compare().catch(this.fail);
  }

  set(settings) {
    this.work.set("settings", Object.assign(this.settings, settings));
  }

  ask(path, body) {
    return this.exchange.ask(path, body);
  }

  get rowsInSight() {
    const rows = [...this.#views.keys()];
    const place = Math.max(rows.indexOf(this.editor.row) - 3, 0);
    return [...rows.slice(place), ...rows.slice(0, place)];
  }

  get hasRowsListed() {
    return this.#listed.length > 0;
  }

  rowAt(node) {
    return [...this.#views].find(([, view]) => view.node.contains(node))?.[0];
  }

  // Rows keep their places until this is called again, so that none jumps from under the hand.
  // The forms of a plural always stay together.
  list(current = null, takesFocus = true) {
    const words = byId("search").value.trim().toLowerCase();
    const isFound = ({ unit, text }) => [unit.source, text, unit.context].some((own) => own.toLowerCase().includes(words));
    const fits = (row) => FILTERS[byId("filter").value](row) && isFound(row);
    const entries = this.rows.filter((row) => row === row.forms[0] && row.forms.some(fits)).map((row) => row.forms);
    const rankOf = (forms) => Math.min(...forms.map((row) => row.rank));
    if (this.settings.order === "confidence") entries.sort((a, b) => rankOf(a) - rankOf(b));
    this.#listed = entries.flat();
    this.#views.clear();
    byId("nothing").hidden = this.#listed.length > 0;
    byId("details").hidden = !this.#listed.length;
    if (this.#listed.length) this.activate(this.#listed.includes(current) ? current : this.#listed[0], null, takesFocus);
    else this.#showPage(0);
    this.changed([]);
  }

  // A filter by doubts or warnings and an order by confidence all need every draft.
  async relist(takesFocus = true) {
    if (byId("filter").value === "warned") await this.exchange.checkAll();
    const needsDrafts = this.settings.order === "confidence" || byId("filter").value === "doubted";
    this.list(needsDrafts ? null : this.editor.row, takesFocus);
    const first = this.editor.row;
    if (!needsDrafts || this.rows.every((row) => row.draft || !row.needsDraft)) return;
    await this.exchange.translate();
    const hasBegun = this.editor.row !== first || this.editor.hasTyped;
    if (!this.exchange.isClosed) this.list(hasBegun ? this.editor.row : null, document.activeElement === this.editor.field);
  }

  #showPage(place) {
    const listed = this.#listed;
    const whole = (at) => (listed[at] ? listed.indexOf(listed[at].forms[0]) : listed.length);
    let start = place - (place % PAGE);
    if (place >= whole(start + PAGE)) start += PAGE;
    const [first, end] = [whole(start), whole(start + PAGE)];
    const views = listed.slice(first, end).map((row) => new RowView(row, this.upload, this.page.status.doubts));
    this.#views = new Map(views.map((view) => [view.row, view]));
    byId("rows").replaceChildren(...views.map((view) => view.node));
    byId("pages").hidden = end - first === listed.length;
    byId("place").textContent = `${(first + 1).toLocaleString("en")} to ${end.toLocaleString("en")} of ${counted(listed.length, "row")}`;
    [byId("earlier").disabled, byId("later").disabled] = [first === 0, end === listed.length];
  }

  turnPage(step) {
    const rows = [...this.#views.keys()];
    this.activate(this.#listed[this.#listed.indexOf(step < 0 ? rows[0] : rows.at(-1)) + step]);
  }

  activate(row, caret = null, takesFocus = true) {
    if (!row) return;
    if (!this.#listed.includes(row)) {
      [byId("search").value, byId("filter").value] = ["", "all"];
      return this.list(row);
    }
    if (!this.#views.has(row)) this.#showPage(this.#listed.indexOf(row));
    this.#left = null;
    this.editor.attach(this.#views.get(row), caret, takesFocus);
    this.work.set("active", row.number);
    this.details.follow();
    this.exchange.translate().catch(this.fail);
  }

  move(step) {
    this.activate(this.#listed[this.#listed.indexOf(this.editor.row) + step]);
  }

  toNextOpen() {
    const place = this.#listed.indexOf(this.editor.row);
    const next = [...this.#listed.slice(place + 1), ...this.#listed.slice(0, place)].find((row) => !row.isConfirmed);
    if (next) this.activate(next);
    else speak("No other row is open.");
  }

  changed(rows) {
    if (this.exchange.isClosed) return;
    for (const form of rows.flatMap((row) => row.forms)) this.#views.get(form)?.show();
    if (rows.includes(this.editor.row)) this.editor.refresh();
    const done = this.rows.filter((row) => row.isReviewed).length;
    const waiting = this.rows.filter((row) => row.needsDraft && (this.exchange.wantsAll ? row.revision !== this.exchange.revision : !row.draft)).length;
    const progress = `${done.toLocaleString("en")} of ${this.rows.length.toLocaleString("en")} reviewed`;
    show(byId("progress"), progress + (waiting ? `; translating ${waiting.toLocaleString("en")} more` : ""));
    Object.assign(byId("bar"), { max: this.rows.length, value: done });
    if (progress !== this.progress) this.work.set("progress", (this.progress = progress));
  }

  #write(row, change) {
    const wasReopened = row.isReopened;
    change();
    if (wasReopened !== row.isReopened) this.exchange.noteReopened();
    this.changed([row]);
    if (row.isDue || wasReopened !== row.isReopened || row.needsDraft) this.exchange.teach().catch(this.fail);
  }

  // Changing a confirmed text takes its confirmation back.
  edit(row, text) {
    this.#write(row, () => row.write(text));
  }

  revert(row) {
    this.#write(row, () => row.revert());
  }

  checked(row, text, { fault, warnings }) {
    if (row.text !== text || row.checks) return;
    row.change({ checks: { text, fault, warnings } });
    this.changed([row]);
    if (row === this.editor.row && row.problems.length && this.editor.view.part("offer").hidden) speak(row.problems.join(" "));
  }

  offered(rest) {
    clearTimeout(this.speaking);
    if (rest) this.speaking = setTimeout(() => speak(`Offer: ${rest}`), 700);
  }

  // The next row opens at once, so that no key waits for the server.
  confirm(row) {
    if (!row.text.trim()) return speak("There is nothing to confirm.");
    if (!row.isConfirmed) {
      const { fault, warnings, wasRefused } = row.checks ?? {};
      if (fault || (warnings?.length && !wasRefused)) {
        row.change({ checks: { ...row.checks, wasRefused: true } });
        this.changed([row]);
        return speak(this.#views.get(row).part("problem").textContent);
      }
      this.#write(row, () => row.confirm(Boolean(wasRefused)));
    }
    this.toNextOpen();
    this.#left = row;
  }

  answered(row, isRefused, milliseconds) {
    this.changed([row]);
    this.details.follow();
    if (!isRefused) return speak(`Row ${row.number + 1}: ${stateOf(row)}.`);
    const problem = `Row ${row.number + 1} is not confirmed. ${row.problems.join(" ")}`;
    const isFresh = this.#left === row && milliseconds < RETURN_MILLISECONDS;
    if (isFresh && this.editor.isUntouched && document.activeElement === this.editor.field) this.activate(row);
    if (this.editor.row === row) speak(problem);
    else this.page.notify(problem);
  }

  get #lastConfirmed() {
    const timeOf = (row) => row.state.confirmed?.time ?? 0;
    return this.rows.filter((row) => row.lesson !== null).sort((a, b) => timeOf(a) - timeOf(b)).at(-1);
  }

  undo(row = this.editor.row.isConfirmed ? this.editor.row : this.#lastConfirmed) {
    if (!row) return speak("There is no confirmation to undo.");
    this.#write(row, () => row.undo());
    this.activate(row);
  }

  // Another tab has worked on the same file.
  reload(key) {
    if (key === `${this.work.prefix}settings`) Object.assign(this.settings, this.work.get("settings"));
    const row = this.rows.find((each) => this.work.prefix + each.number === key);
    row?.load();
    this.exchange.noteReopened();
    this.changed(row ? [row] : []);
  }

  // What each row shows, for the server to write. A typed text has null for a remark.
  async shown() {
    await this.exchange.settle();
    const faulty = this.rows.find((row) => row.author === "user" && row.checks?.fault);
    if (faulty) {
      this.activate(faulty);
      throw new Error(`Mend row ${faulty.number + 1} first, or drop what you typed with ${COMMAND}R. ${faulty.checks.fault}`);
    }
    const remarkOn = (row) => (row.author === "user" ? null : (row.author === "model" && row.draft.remark) || "");
    return this.rows.map((row) => [row.number, row.text, row.isConfirmed, remarkOn(row)]);
  }

  close() {
    this.exchange.isClosed = true;
    byId("rows").replaceChildren();
    speak("");
  }
}
