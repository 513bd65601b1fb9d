
// The live page fetches itself, and swaps in what has changed around the reader.

const refreshEvery = 5000;
const answerWithin = 15000;
const holdAtMost = 60000;
let answered = new Date();
let swapped = new Date();

// isInUse reports whether a swap would take away a selection, a reading or a list of choices.
const isInUse = () => !getSelection().isCollapsed || document.querySelector(".cursor:not([hidden]), select:focus-within:hover") !== null;

function swapChoices(select, fresh) {
  const chosen = select.selectedOptions[0];
  const options = [...fresh.options];
  if (!options.some((option) => option.value === chosen.value)) options.push(chosen);
  if (options.length === select.length && options.every((option, i) => option.value === select.options[i].value)) return;
  select.replaceChildren(...options);
  select.value = chosen.value;
}

// rememberFocus returns a function that finds the focused element's successor, by its place under the nearest id.
function rememberFocus() {
  const focused = document.activeElement;
  const owner = focused.closest("#content [id], #content");
  if (!owner) return () => null;
  const place = all(focused.localName, owner).indexOf(focused);
  return () => (focused === owner ? byId(owner.id) : byId(owner.id)?.querySelectorAll(focused.localName)[place]);
}

function swap(fresh) {
  const wasGone = !byId("gone").hidden;
  const opened = all("details[open]").map((details) => details.id);
  const scrolled = all(".scroll").map((list) => [list.id, list.scrollTop]);
  const focused = rememberFocus();
  const anchor = scrollY > 0 && all("#content > [id]").find((part) => part.getBoundingClientRect().bottom > 0);
  const top = anchor && anchor.getBoundingClientRect().top;

  for (const id of ["content", "about"]) byId(id).replaceWith(fresh.getElementById(id));
  for (const id of ["service", "level"]) swapChoices(byId(id), fresh.getElementById(id));
  all(".chart").forEach(enableReadings);
  applyFilter();

  for (const id of opened) byId(id)?.setAttribute("open", "");
  for (const [id, offset] of scrolled) byId(id)?.scrollTo(0, offset);
  focused()?.focus({ preventScroll: true });
  if (anchor && byId(anchor.id)) scrollBy(0, byId(anchor.id).getBoundingClientRect().top - top);
  if (wasGone) followLink();
  else markLinked();
}

async function refresh() {
  try {
    const response = await fetch(location.href, { signal: AbortSignal.timeout(answerWithin) });
    const fresh = new DOMParser().parseFromString(await response.text(), "text/html");
    if (!fresh.getElementById("content")) throw new Error(`status ${response.status}`);
    const isNews = document.title !== fresh.title;
    document.title = fresh.title;
    byId("status").replaceWith(fresh.getElementById("status"));
    answered = new Date();
    if (isNews || !isInUse() || answered - swapped > holdAtMost) {
      swap(fresh);
      swapped = answered;
    }
    byId("stale").hidden = true;
  } catch {
    document.title = "No answer · logtopics";
    byId("stale").textContent = `The collector has not answered since ${answered.toISOString().slice(11, 19)} UTC. This page is out of date.`;
    byId("stale").hidden = false;
  }
  setTimeout(refresh, refreshEvery);
}

document.documentElement.style.overflowAnchor = "none"; // swap keeps the reader's place itself
setTimeout(refresh, refreshEvery);
