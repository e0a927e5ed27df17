// Asks whether anything on this page has changed. If so, loads the page again and patches it in.

import { patch } from "./patch.js";

const QUIET_MS = 2000;
const BUSY_MS = 3000; // after a redraw, which costs the server far more than a poll
const SLOWEST_MS = 30000;
const SETTLE_MS = 1000;
const LINKS = ".masthead :is(.sections, .account) > a";

const { poll, ticket, frame, cursor: firstCursor } = document.getElementById("live").dataset;
const main = document.querySelector("main");
let cursor = firstCursor;
let failures = 0;
let timer;
let isAsking = false;
let hasEnded = false;
let unfinished; // a copy of which some part had to wait for the player
let requests = 0; // by htmx, whose answers may be newer than our copy

function get(address, headers) {
  return fetch(address, { headers, redirect: "manual", signal: AbortSignal.timeout(SLOWEST_MS) });
}

async function ask() {
  const answer = await get(`${poll}?${new URLSearchParams({ ticket, after: cursor })}`);
  if (!answer.ok) throw new Error(`The poll got ${answer.status}`);
  const news = await answer.json();
  if (!news.changed) {
    cursor = news.cursor;
    if (unfinished) show(unfinished);
    return QUIET_MS;
  }
  const before = requests;
  const copy = await loadCopy();
  // Signed out, or in as someone else: this page is no longer theirs to redraw.
  hasEnded = copy?.getElementById("live")?.dataset.ticket !== ticket;
  if (hasEnded || requests !== before || document.querySelector(".htmx-request")) return QUIET_MS;
  show(copy);
  cursor = news.cursor;
  return BUSY_MS;
}

async function loadCopy() {
  const answer = await get(frame ?? location.href, { "X-Live": "1" });
  if (answer.type === "opaqueredirect" || answer.status === 404) return null;
  if (!answer.ok) throw new Error(`The page got ${answer.status}`);
  return new DOMParser().parseFromString(await answer.text(), "text/html");
}

function show(copy) {
  const places = buttonPlaces();
  const links = new Map([...copy.querySelectorAll(LINKS)].map((a) => [a.getAttribute("href"), a]));
  for (const link of document.querySelectorAll(LINKS)) {
    const fresh = links.get(link.getAttribute("href"));
    if (fresh) patch(link, fresh);
  }
  if (frame) return;
  unfinished = patch(main, copy.querySelector("main")) ? null : copy;
  htmx.process(main);
  for (const [button, place] of buttonPlaces()) if (places.get(button) !== place) settle(button);
}

// Of each button that acts at one press: where it is, and what it would send.
function buttonPlaces() {
  const buttons = [...main.querySelectorAll("form[method=post] button:not(dialog *)")];
  return new Map(
    buttons.map((button) => {
      const { x, y } = button.getBoundingClientRect();
      const sent = new URLSearchParams(new FormData(button.form));
      return [button, `${Math.round(x)} ${Math.round(y)} ${sent}`];
    }),
  );
}

// Or an offer of a cent could slide under a pointer that was aimed at a better one's Accept.
function settle(button) {
  button.dataset.settling = "";
  if (button !== document.activeElement) button.ariaDisabled = "true";
  setTimeout(() => {
    delete button.dataset.settling;
    button.ariaDisabled = null;
  }, SETTLE_MS);
}

document.addEventListener(
  "click",
  (event) => {
    const isByPointer = event.detail > 0;
    if (isByPointer && event.target.closest("[data-settling]")) event.preventDefault();
  },
  { capture: true },
);

async function tick() {
  clearTimeout(timer);
  if (document.hidden || isAsking || hasEnded) return;
  isAsking = true;
  try {
    timer = setTimeout(tick, await ask());
    failures = 0;
  } catch {
    timer = setTimeout(tick, Math.min(QUIET_MS * 2 ** failures++, SLOWEST_MS));
  }
  isAsking = false;
}

document.addEventListener("htmx:beforeRequest", () => {
  requests += 1;
});
document.addEventListener("htmx:afterSwap", ({ target }) => {
  if (!target.closest("form[method=post]")) unfinished = null;
});
document.addEventListener("visibilitychange", tick);
addEventListener("online", tick);
timer = setTimeout(tick, QUIET_MS);
