/** Requests to `courseware mark`. */

export const COURSE = document.body.dataset.course ?? "";
const TOKEN_KEY = `token ${COURSE}`;
const STOPPED = "The marking server does not answer. Run “courseware mark” again, and open its address.";

let token = new URLSearchParams(location.search).get("token") ?? "";
localStorage.setItem(TOKEN_KEY, token);

/** The request may succeed later, just as it is. */
export class Unavailable extends Error {}

/** The request will never succeed. `now` is the present state of what it would have replaced, if it still can. */
export class Refused extends Error {
  constructor(
    message: string,
    readonly now: unknown,
  ) {
    super(message);
  }
}

export function address(path: string, query = ""): string {
  return `api/${path}?token=${token}${query}`;
}

export async function request<Reply>(url: string, body?: unknown, seconds = 20): Promise<Reply> {
  const post = body === undefined ? {} : { method: "POST", body: JSON.stringify(body) };
  const response = await fetch(url, { ...post, signal: AbortSignal.timeout(seconds * 1000) }).catch(() => undefined);
  const reply = await response?.json().catch(() => undefined);
  if (response?.ok && reply) return reply;
  if (response?.status === 400 || response?.status === 409) throw new Refused(reply?.message, reply?.now);
  if (response?.status === 500) throw new Unavailable("The marking server met an error; its terminal says which.");
  takeNewestToken();
  throw new Unavailable(reply?.message ?? STOPPED);
}

/** A restarted server has a new token, which the tab that it opens passes on to the older ones. */
function takeNewestToken(): void {
  token = localStorage.getItem(TOKEN_KEY) ?? token;
  history.replaceState(null, "", `?token=${token}${location.hash}`);
}
