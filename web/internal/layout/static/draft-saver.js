// Saves a page as it is typed. Until the server has it, the browser keeps it too.

import { call, Refusal } from "./draft-api.js";

/** @typedef {{mine: string, theirs: string}} Conflict */

/**
 * @typedef {object} Page
 * @property {string} address
 * @property {string} user
 * @property {() => string} read
 * @property {(body: string) => void} write
 * @property {(conflicts: Conflict[]) => Promise<string[] | undefined>} choose
 * @property {(message: string, failed?: boolean) => void} tell
 * @property {(revision: string) => void} saved
 */

const pause = 800, longestWait = 5000, retry = 4000;

export class Saver {
  unsaved = false;
  timer = 0;
  since = 0;
  queue = Promise.resolve(true);

  /** @param {Page} page @param {string} base the text that is saved @param {string} revision */
  constructor(page, base, revision) {
    this.page = page;
    this.base = base;
    this.revision = revision;
    this.backup = `pressmark_draft ${page.user} ${page.address}`;
  }

  /** Takes up what an earlier visit could not save. It is merged with whatever was saved since. */
  resume() {
    const kept = this.kept();
    if (!kept) return;
    ({ base: this.base, revision: this.revision } = kept);
    this.page.write(kept.body);
    this.changed();
  }

  /** @returns {{base: string, revision: string, body: string} | null} */
  kept() {
    try {
      return JSON.parse(localStorage.getItem(this.backup) ?? "null");
    } catch {
      return null;
    }
  }

  /** Reports whether the browser has kept it. @param {string} body */
  keep(body) {
    try {
      localStorage.setItem(this.backup, JSON.stringify({ base: this.base, revision: this.revision, body }));
      return true;
    } catch {
      return false;
    }
  }

  changed() {
    if (!this.unsaved) this.page.tell("Saving…");
    this.unsaved = true;
    this.since ||= Date.now();
    this.saveIn(Math.min(pause, this.since + longestWait - Date.now()));
  }

  /** @param {number} milliseconds */
  saveIn(milliseconds) {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.save(), milliseconds);
  }

  /** Saves go one at a time. @returns {Promise<boolean>} whether all is saved */
  save() {
    clearTimeout(this.timer);
    this.since = 0;
    return (this.queue = this.queue.then(() => this.send()).then(() => !this.unsaved));
  }

  async send() {
    const body = this.page.read();
    const isKept = this.keep(body);
    try {
      const saved = await this.put({ body, revision: this.revision });
      const typedSince = this.page.read() !== body;
      if (this.kept()?.body === body) localStorage.removeItem(this.backup);
      this.base = body;
      // What was typed during a merge keeps the old revision, and so is merged in its turn.
      if (saved.body === undefined || !typedSince) this.page.saved((this.revision = saved.revision));
      if ((this.unsaved = typedSince)) return this.saveIn(pause);
      if (saved.body === undefined) return this.page.tell("Saved");
      this.page.write((this.base = saved.body));
      this.page.tell(`Saved, and merged with the changes ${saved.by === this.page.user ? "from your other window" : saved.by ? `by ${saved.by}` : "that were published"}`);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const passing = error.status === 0 || error.status >= 500 || error.status === 429;
      const loggedOut = error.status === 401 || (error.status === 403 && (await fetch("/account/menu").catch(() => null))?.status === 204);
      const why = loggedOut ? "Your login has ended. Log in again in another tab." : error.message;
      this.page.tell(`Not saved. ${why}${isKept && (passing || loggedOut) ? " Your changes are kept in this browser, and will be saved." : ""}`, true);
      if (passing || loggedOut) this.saveIn(retry);
    }
  }

  /** Asks for a merge if the page has changed meanwhile. @param {object} request @returns {Promise<{revision: string, body?: string, by?: string}>} */
  async put(request) {
    try {
      return await call("PUT", this.page.address, request);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (error.status === 412) return this.put({ ...request, base: this.base });
      const choices = error.reply?.conflicts && (await this.page.choose(error.reply.conflicts));
      if (choices) return this.put({ ...request, choices, against: error.reply.revision });
      throw error.reply?.conflicts ? new Refusal(409, "Someone else has changed the same paragraph. Press Save to choose what to keep.") : error;
    }
  }
}
