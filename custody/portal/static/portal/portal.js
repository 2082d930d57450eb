// Conveniences only: every page works without them.

// A form that has been sent shows that it is under way, and a second click does not send it twice.
const PATIENCE = 15000; // milliseconds, for an answer that is a download and so leaves the page standing

function release(form) {
  form.removeAttribute("aria-busy");
  form.ownerDocument.querySelectorAll(".busy").forEach((button) => button.classList.remove("busy"));
}

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented || form.getAttribute("method") !== "post") return;
  if (form.hasAttribute("aria-busy")) return event.preventDefault();
  form.setAttribute("aria-busy", "true");
  event.submitter?.classList.add("busy");
  if (!form.querySelector("[type=file]")) setTimeout(release, PATIENCE, form); // an upload takes as long as it takes
});

// Sending was stopped and the form changed, or the reader came back to it.
document.addEventListener("input", (event) => event.target.form?.hasAttribute("aria-busy") && release(event.target.form));
window.addEventListener("pageshow", () => document.querySelectorAll("form[aria-busy]").forEach(release));

// A refused form opens at its first fault.
const fault = document.querySelector("form [role=alert], form [aria-invalid=true]");
if (fault) {
  if (fault.matches("[role=alert]")) fault.tabIndex = -1;
  fault.focus();
}

// On a narrow screen the tabs scroll sideways, and the current one may be out of sight.
for (const tab of document.querySelectorAll(".nav > .active")) {
  tab.parentElement.scrollLeft = tab.offsetLeft - (tab.parentElement.clientWidth - tab.clientWidth) / 2;
}
