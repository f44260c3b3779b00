import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { publish } from "./publish.js";

const book = await publish(process.env.PRESSMARK_SERVER, process.env.PRESSMARK_KEY, new Blob([readFileSync("book.epub")]));
assert.equal(book.title, "Tides");
assert.match(book.firstPage, /The tide turns\./);
