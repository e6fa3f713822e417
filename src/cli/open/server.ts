// Serves the page, and the events that carry the followed file. No request ever names a file.
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { InputError } from "../../model/error.ts";
import { errorCode } from "../files/errors.ts";
import type { FollowedFile, Snapshot } from "./followed.ts";

const LOOPBACK = "127.0.0.1";

const HEADERS = {
  "Cache-Control": "no-store",
  "Content-Security-Policy": "frame-ancestors 'none'",
  "Cross-Origin-Resource-Policy": "same-origin",
  "X-Content-Type-Options": "nosniff",
};

/** The page as it is built may connect to nothing. This one may listen to its own server. */
const listening = (page: string): string =>
  page
    .replace("connect-src 'none'", "connect-src 'self'")
    .replace('name="episym-events" content=""', 'name="episym-events" content="events"');

function send(response: ServerResponse, snapshot: Snapshot): void {
  response.write(`data: ${JSON.stringify(snapshot)}\n\n`);
}

/**
 * Gives the page's address. Its path is random, so another user of the machine cannot read the file, and the Host header
 * must be the loopback's, so a site whose name is made to point here cannot either.
 */
export async function servePage(page: string, port: number, followed?: FollowedFile): Promise<string> {
  const path = `/${randomBytes(12).toString("base64url")}/`;
  const body = followed ? listening(page) : page;
  const listeners = new Set<ServerResponse>();
  const server = createServer(({ method, url, headers, socket }, response) => {
    const begin = (status: number, type: string): ServerResponse =>
      response.writeHead(status, { ...HEADERS, "Content-Type": `${type}; charset=utf-8` });
    const isOwnHost = [LOOPBACK, "localhost"].some((name) => headers.host === `${name}:${socket.localPort}`);
    if (!isOwnHost) begin(403, "text/plain").end("This server answers only to its loopback address.\n");
    else if (method !== "GET") begin(405, "text/plain").end("This server only shows.\n");
    else if (url === path) begin(200, "text/html").end(body);
    else if (url === `${path}events` && followed) {
      send(begin(200, "text/event-stream"), followed.snapshot);
      listeners.add(response);
      response.on("close", () => listeners.delete(response));
    } else begin(404, "text/plain").end("Open the whole address that episym printed.\n");
  });
  try {
    await once(server.listen(port, LOOPBACK), "listening");
  } catch (error) {
    const reason = errorCode(error) === "EADDRINUSE" ? "is in use" : "cannot be opened";
    throw new InputError(`port ${port} ${reason}`, { hint: "leave out --port, and a free one is taken" });
  }
  followed?.watch((snapshot) => listeners.forEach((response) => send(response, snapshot)));
  return `http://${LOOPBACK}:${(server.address() as AddressInfo).port}${path}`;
}
