// Calls the API of drafts.

/** A reply that is not a success. Its status is 0 if the server could not be reached. */
export class Refusal extends Error {
  /** @param {number} status @param {string} message @param {any} [reply] */
  constructor(status, message, reply) {
    super(message);
    this.status = status;
    this.reply = reply;
  }
}

/**
 * @param {string} method
 * @param {string} address
 * @param {object} [body] a file is sent as it is, and anything else as JSON
 * @returns {Promise<any>}
 */
export async function call(method, address, body) {
  const isFile = body instanceof Blob;
  const headers = { Accept: "application/json", "Content-Type": isFile ? "application/octet-stream" : "application/json" };
  let reply, text;
  try {
    reply = await fetch(address, { method, headers, body: isFile ? body : JSON.stringify(body), signal: isFile ? undefined : AbortSignal.timeout(30_000) });
    text = await reply.text();
  } catch {
    throw new Refusal(0, "The server cannot be reached.");
  }
  const value = reply.headers.get("Content-Type")?.includes("json") ? JSON.parse(text) : undefined;
  if (reply.ok) return value;
  throw new Refusal(reply.status, value || text.startsWith("<") ? `The server answered ${reply.status}.` : text.trim(), value);
}
