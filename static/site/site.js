// Conveniences only: every page works without them.

// The server writes times in this zone from the next page on.
const zone = `zone=${Intl.DateTimeFormat().resolvedOptions().timeZone}`;
if (!document.cookie.split("; ").includes(zone)) document.cookie = `${zone}; path=/; max-age=31536000; samesite=lax`;

const offline = document.getElementById("offline");

document.addEventListener("htmx:afterRequest", ({ detail }) => {
  if (detail.successful) offline.hidden = true;
});

for (const failure of ["htmx:sendError", "htmx:responseError"]) {
  document.addEventListener(failure, ({ target, detail }) => {
    // An open dialog covers the page, so a form shows the failure itself.
    const slot = target.querySelector(".refusal");
    if (!slot) return (offline.hidden = false);
    const notice = Object.assign(document.createElement("p"), { className: "notice error" });
    // Signing in again, in any tab, ends a form's CSRF token, and no retry brings it back.
    notice.textContent = detail.xhr.status === 403 ? offline.dataset.outOfDate : offline.textContent;
    slot.replaceChildren(notice);
  });
}

document.addEventListener("click", ({ target }) => {
  const menu = document.querySelector(".menu[open]");
  if (menu && !menu.contains(target)) menu.open = false;
});

document.addEventListener("keydown", ({ key }) => {
  const menu = document.querySelector(".menu[open]");
  if (menu && key === "Escape") {
    menu.open = false;
    menu.querySelector("summary").focus();
  }
});

// A question about a price stands only until the form is edited.
document.addEventListener(
  "input",
  ({ target }) => (target.form ?? target).querySelector(".refusal:has(.question)")?.replaceChildren(),
  { capture: true },
);

// htmx posts to the form's own address, whichever button was pressed.
document.addEventListener("htmx:configRequest", ({ detail }) => {
  const address = detail.triggeringEvent?.submitter?.getAttribute("formaction");
  if (address) detail.path = address;
});

document.addEventListener("click", async ({ target }) => {
  const { price, copies, selectsAll } = target.dataset;
  if (price) {
    target.form.elements.price.value = price;
    target.form.dispatchEvent(new Event("input"));
  } else if (copies) {
    const field = document.getElementById(copies);
    field.select();
    await navigator.clipboard.writeText(field.value);
    target.textContent = target.dataset.copied;
  } else if (selectsAll !== undefined) {
    for (const box of document.querySelectorAll(".pick input")) box.checked = target.checked;
  }
});
