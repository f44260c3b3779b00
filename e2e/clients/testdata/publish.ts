import createClient from "openapi-fetch";
import type { paths } from "./pressmark.js";

/** Publishes an EPUB, and reads its title and first page back from the archive. */
export async function publish(baseUrl: string, key: string, epub: Blob) {
  const client = createClient<paths>({ baseUrl, headers: { "x-api-key": key } });

  const submitted = await client.POST("/publications", {
    body: { message: "Sent from TypeScript", access: "open" },
    bodySerializer(fields) {
      const form = new FormData();
      for (const [name, value] of Object.entries(fields)) form.append(name, String(value));
      form.append("epub", epub, "book.epub");
      return form;
    },
  });
  const path = { publication: Number(dataOf(submitted).publication) };

  const follow = async () => dataOf(await client.GET("/publications/{publication}", { params: { path } }));
  let status = await follow();
  while (status.state === "Processing" || status.state === "Publishing") {
    await new Promise((resolve) => setTimeout(resolve, 50));
    status = await follow();
  }
  if (status.state !== "Done/Success" || !status.books) throw new Error(`not published: ${status.state}`);

  const read = async (idents: string) => dataOf(await client.GET("/contents/{idents}", { params: { path: { idents } } }));
  const book = await read(status.books[0]);
  const firstPage = book.tree?.contents?.[0];
  if (!firstPage) throw new Error("the book has no page");
  return { title: book.title, firstPage: (await read(firstPage.id)).content };
}

/** Picks the JSON from a reply that could also be an error or a page. */
function dataOf<T>(reply: { data?: T | string; error?: unknown; response: Response }): T {
  if (reply.data === undefined || typeof reply.data === "string") throw new Error(`${reply.response.status}: ${reply.error}`);
  return reply.data;
}
