// Makes an element's content match a fresh copy's, and changes only what differs.
// What the player is using is never changed, moved or removed.

const FIELDS = "input:not([type=hidden]), select, textarea";
const SPOKEN = "[aria-live], [role=status], [role=alert]"; // a screen reader reads out a change
const TOKENS = "[name=once], [name=csrfmiddlewaretoken]"; // new in every copy
// Showing a row marks it read, so the next copy no longer says that it is new.
const STAYING = "[data-stays], noscript, main :is(tr, li) .count";
const PLAYERS_ATTRIBUTES = ["open", "data-settling", "aria-disabled"];

let isWhole;

// Returns false if some part had to wait.
export function patch(element, copy) {
  isWhole = true;
  patchChildren(element, copy);
  return isWhole;
}

function patchNode(node, copy) {
  if (node.nodeType !== Node.ELEMENT_NODE) {
    if (node.data !== copy.data) node.data = copy.data;
  } else if (node.isEqualNode(copy) || node.matches(TOKENS)) {
    return;
  } else if (isInUse(node) || (node.matches(SPOKEN) && node.getClientRects().length)) {
    isWhole = false;
  } else {
    patchAttributes(node, copy);
    patchChildren(node, copy);
  }
}

function patchAttributes(element, copy) {
  const wasUnread = element.classList.contains("unread");
  for (const name of new Set([...element.getAttributeNames(), ...copy.getAttributeNames()])) {
    const value = copy.getAttribute(name);
    if (PLAYERS_ATTRIBUTES.includes(name) || value === element.getAttribute(name)) continue;
    if (value === null) element.removeAttribute(name);
    else element.setAttribute(name, value);
  }
  if (wasUnread) element.classList.add("unread");
}

function patchChildren(parent, copy) {
  const spare = new Map();
  for (const child of parent.childNodes) {
    if (child.matches?.("[data-stays], noscript")) continue;
    const key = keyOf(child);
    spare.set(key, [...(spare.get(key) ?? []), child]);
  }
  const fresh = [...copy.childNodes].filter((each) => each.nodeName !== "NOSCRIPT");
  const wanted = fresh.map((each) => {
    const old = spare.get(keyOf(each))?.shift();
    if (old) patchNode(old, each);
    return old ?? imported(each);
  });
  for (const gone of [...spare.values()].flat()) remove(gone);
  arrange(parent, wanted);
}

function imported(copy) {
  const node = document.importNode(copy, true);
  for (const each of node.querySelectorAll?.("noscript") ?? []) each.remove();
  return node;
}

function remove(node) {
  if (node.matches?.(STAYING)) return;
  if (!holdsThePlayer(node)) return node.remove();
  node.dataset.gone = "";
  isWhole = false;
}

// Moving an element drops its focus and closes its dialog, so the others move around it.
function arrange(parent, wanted) {
  const waiting = new Set(wanted);
  let next = parent.firstChild;
  for (const node of wanted) {
    while (next && !waiting.has(next)) next = next.nextSibling;
    if (node !== next && node.isConnected && holdsThePlayer(node)) {
      if (next?.compareDocumentPosition(node) & Node.DOCUMENT_POSITION_FOLLOWING) next = node;
    } else if (node !== next) {
      parent.insertBefore(node, next);
    }
    waiting.delete(node);
  }
}

// Nodes with one key are the same thing. A row or a form must never turn into another.
function keyOf(node) {
  if (node.nodeType !== Node.ELEMENT_NODE) return node.nodeName;
  const names = ["id", "action", "name", "role"].map((name) => node.getAttribute(name));
  if (node.matches("tr, li")) {
    const time = node.querySelector("time")?.dateTime;
    names.push(time ?? node.querySelector("a")?.getAttribute("href"));
    names.push(node.querySelector("[name=asset]")?.value);
  }
  return [node.nodeName, node.classList[0], ...names].join();
}

function isInUse(element) {
  if (element.matches("dialog")) return element.matches(":popover-open");
  if (element.matches(FIELDS)) return element === document.activeElement || isEdited(element);
  if (!element.matches("form[method=post]")) return false;
  const isAnswered = element.querySelector(".refusal > *")?.getClientRects().length;
  return isAnswered || [...element.elements].some((each) => each.matches(FIELDS) && isInUse(each));
}

function isEdited(field) {
  if (field.options) return field.selectedIndex > 0 && !field.selectedOptions[0].defaultSelected;
  if (field.matches("[type=checkbox], [type=radio]")) return field.checked !== field.defaultChecked;
  return field.value !== field.defaultValue;
}

function holdsThePlayer(node) {
  if (node.nodeType !== Node.ELEMENT_NODE) return false;
  const parts = [node, ...node.querySelectorAll(`dialog, ${FIELDS}`)];
  const isShownAndUsed = (each) => isInUse(each) && each.getClientRects().length;
  return node.contains(document.activeElement) || parts.some(isShownAndUsed);
}
