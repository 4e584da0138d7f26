// An open file: its rows, their order, and keeping their translations up to date.

import { Editor } from "./editor.js";
import { Row } from "./row.js";
import { Work } from "./storage.js";

const BATCH = 16;
const AHEAD = 60; // rows below the active one that are renewed before anybody sees them

export class Sheet {
  #visible = new Set();
  #updating = null;
  #wantsAll = false;
  #insisted = null;
  isClosed = false;

  // `page` has the list, the server's status, changed(), notify(text) and fail(error).
  constructor(upload, page) {
    Object.assign(this, { upload, page, revision: upload.model.revision });
    this.work = new Work(upload.digest, upload.model.target);
    this.rows = upload.units.flatMap((unit, n) =>
      unit.state === "locked" ? [] : new Row(n, unit, this.work, upload.model, page.status.doubts),
    );
    this.editor = new Editor({
      complete: async (row, prefix) => (await upload.ask("api/complete", { number: row.number, prefix })).text,
      confirm: (row, text) => this.#confirm(row, text),
      move: (step) => this.activate(this.rows[this.#place + step]),
      fail: page.fail,
    });
    this.#watchVisible();
    this.#arrange();
    const last = this.work.get("active");
    const first = this.rows.find((row) => !row.isSettled) ?? this.rows[0];
    this.activate(this.rows.find((row) => row.number === last) ?? first);
  }

  get #place() {
    return this.rows.indexOf(this.editor.row);
  }

  #watchVisible() {
    const byNode = new Map(this.rows.map((row) => [row.node, row]));
    this.rowAt = (node) => byNode.get(node.closest("li"));
    this.observer = new IntersectionObserver((entries) => {
      for (const { target, isIntersecting } of entries) {
        this.#visible[isIntersecting ? "add" : "delete"](byNode.get(target));
      }
      this.update();
    });
    for (const node of byNode.keys()) this.observer.observe(node);
  }

  #arrange() {
    const nodes = new DocumentFragment();
    for (const row of this.rows) nodes.append(row.node);
    this.page.list.replaceChildren(nodes);
  }

  activate(row) {
    if (!row) return;
    this.editor.attach(row);
    this.update();
    this.work.set("active", row.number);
  }

  // Rows keep their places until this is called again, so that none jumps from under the hand.
  async sort(order, keepsPlace = false) {
    this.work.set("order", order);
    const byConfidence = order === "confidence";
    this.#wantsAll = byConfidence;
    await this.#updating;
    if (byConfidence) await this.update();
    this.#wantsAll = false;
    if (this.isClosed || this.work.get("order") !== order) return;
    this.rows.sort((a, b) => (byConfidence && a.rank - b.rank) || a.number - b.number);
    this.#arrange();
    this.activate(keepsPlace || !byConfidence ? this.editor.row : this.rows[0]);
  }

  update(revision = this.revision) {
    this.revision = revision;
    return (this.#updating ??= this.#translateDue()
      .catch(this.page.fail)
      .finally(() => (this.#updating = null)));
  }

  #due() {
    const below = this.rows.slice(this.#place);
    const others = [...below, ...this.rows].filter((row) => this.#wantsAll || !row.machine);
    const due = [...new Set([...below.slice(0, AHEAD), ...this.#visible, ...others])];
    return due
      .filter((row) => !row.isSettled && row.revision !== this.revision)
      .slice(0, Math.min(BATCH, this.page.status.batch));
  }

  async #translateDue() {
    for (let rows; !this.isClosed && (rows = this.#due()).length; ) {
      const revision = this.revision;
      const { lines } = await this.upload.ask("page/translate", { numbers: rows.map((r) => r.number) });
      rows.forEach((row, n) => Object.assign(row, { machine: lines[n], revision }).show());
      if (rows.includes(this.editor.row)) this.editor.refresh(true);
      this.page.changed();
    }
  }

  async #confirm(row, text) {
    const attempt = `${row.number} ${text}`;
    let answer;
    try {
      const insist = this.#insisted === attempt;
      answer = await this.upload.ask("page/confirm", { number: row.number, text, insist });
    } catch (error) {
      if (error.status === 409) this.#insisted = attempt;
      row.part("problem").textContent =
        error.status === 409 ? `Careful: ${error.message}. Enter confirms it anyway.` : error.message;
      return;
    }
    row.part("problem").textContent = "";
    row.save(answer.text, answer.text);
    row.show();
    this.page.notify(answer.warning);
    this.page.changed();
    this.revision = answer.revision;
    if (row !== this.editor.row) return;
    this.activate(this.rows.slice(this.#place).find((each) => !each.isSettled) ?? row);
  }

  // Another tab has worked on the same file.
  reload(key) {
    const row = this.rows.find((each) => this.work.prefix + each.number === key);
    if (!row) return;
    row.load();
    row.show();
    if (row === this.editor.row) {
      this.editor.field.value = row.typed;
      this.editor.refresh();
    }
    this.page.changed();
  }

  async written() {
    const own = this.rows.filter((row) => row.confirmed !== null);
    const confirmed = own.map((row) => [row.number, row.confirmed]);
    return (await this.upload.send("page/download", { confirmed })).blob();
  }

  close() {
    this.isClosed = true;
    this.observer.disconnect();
    this.page.list.replaceChildren();
  }
}
