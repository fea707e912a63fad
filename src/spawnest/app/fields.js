// The menus of streams and seasons, and every field that has a data-form attribute.
//
// The page holds all the entered values, so a change of menu refills the fields at once, however
// slow the server is. Only the user's own input makes an edit, and the edit names its place.
const spawnest = (() => {
  const WAIT_MS = 250;
  const seriesMenu = document.getElementById("series"), seasonMenu = document.getElementById("season");
  let wish = JSON.parse(sessionStorage.getItem("spawnest-wish") ?? "{}");
  let table, menus = [], stored = new Map(), faults = new Map();
  let unconfirmed = [], unsent = [], number = 0, timer;

  const send = (name, value) => Shiny.setInputValue(name, value, { priority: "event" });
  const shownSeries = () => menus.find(({ id }) => id === wish.series) ?? menus[0];

  function shownSeason() {
    const { id, seasons = [] } = shownSeries() ?? {};
    return seasons.find(({ year }) => id === wish.series && year === wish.season) ?? seasons.at(-1);
  }

  // The result is undefined for a field that belongs to the chosen season, while there is none.
  function placeOf({ id, dataset }) {
    const subject = dataset.subject ?? shownSeason()?.subjects[dataset.form];
    return subject === undefined ? undefined : JSON.stringify([dataset.form, subject, dataset.name ?? id]);
  }

  function fill(field) {
    const place = placeOf(field), fault = faults.get(place) ?? "";
    const text = unconfirmed.findLast((edit) => edit.key === place)?.text ?? stored.get(place) ?? field.dataset.first ?? "";
    field.disabled = !place;
    if (field.type === "checkbox") field.checked = Boolean(text);
    else if (field.value !== text) field.value = text;
    field.ariaInvalid = String(Boolean(fault));
    const [message, output] = [".fault", "output"].map((part) => field.closest(".field")?.querySelector(part));
    if (message && message.textContent !== fault) message.textContent = fault;
    if (output && output.textContent !== field.value) output.textContent = field.value;
  }

  const fillAll = () => document.querySelectorAll("[data-form]").forEach(fill);

  function offer(menu, choices, chosen) {
    const offered = [...menu.options].map(({ text, value }) => [text, value]);
    if (JSON.stringify(offered) !== JSON.stringify(choices)) menu.replaceChildren(...choices.map((one) => new Option(...one)));
    menu.value = chosen;
  }

  function draw() {
    const series = shownSeries();
    offer(seriesMenu, menus.map(({ label, id }) => [label, id]), series?.id);
    offer(seasonMenu, series?.seasons.map(({ year }) => [year, year]) ?? [], shownSeason()?.year);
    for (const part of document.querySelectorAll("[data-kind]")) {
      part.hidden = Boolean(series) && !series.kinds.includes(part.dataset.kind);
    }
    fillAll();
  }

  function sendEdits() {
    clearTimeout(timer);
    if (unsent.length) send("edits", unsent);
    unsent = [];
  }

  // The choice is kept while an edit of the table takes it away, so the menus come back to it.
  function pick() {
    const picked = { series: seriesMenu.value, season: seasonMenu.value };
    if (!picked.series || JSON.stringify(picked) === JSON.stringify(wish)) return;
    sessionStorage.setItem("spawnest-wish", JSON.stringify((wish = picked)));
    sendEdits();
    send("picked", wish);
    draw();
  }

  Shiny.addCustomMessageHandler("document", (state) => {
    if (table === undefined) send("picked", wish);
    const byPlace = (pairs) => new Map(pairs.map(([place, text]) => [JSON.stringify(place), text]));
    [table, menus, stored, faults] = [state.table, state.menus, byPlace(state.entered), byPlace(state.faults)];
    unconfirmed = unconfirmed.filter((edit) => edit.number > state.received && edit.table === table);
    draw();
  });

  document.addEventListener("input", ({ target }) => {
    const key = target.dataset.form && placeOf(target);
    if (!key) return;
    const text = target.type === "checkbox" ? (target.checked ? "yes" : "") : target.value;
    const edit = { key, place: JSON.parse(key), text, table, number: ++number };
    unconfirmed.push(edit);
    unsent = [...unsent.filter((other) => other.key !== key), edit];
    clearTimeout(timer);
    timer = setTimeout(sendEdits, WAIT_MS);
    fillAll();
  });

  document.addEventListener("click", ({ target }) => {
    sendEdits();
    if (target.dataset.answer) send("answered", { edit: target.dataset.answer, table });
  }, true);
  document.addEventListener("change", sendEdits, true);
  addEventListener("beforeunload", sendEdits);
  seriesMenu.addEventListener("change", pick);
  seasonMenu.addEventListener("change", pick);

  // Some fields are drawn by the server later, and they come without their values.
  new MutationObserver((changes) => {
    const added = changes.flatMap(({ addedNodes }) => [...addedNodes]);
    if (added.some((node) => node.querySelector?.("[data-form]"))) fillAll();
  }).observe(document.body, { childList: true, subtree: true });

  $(document).on("shiny:disconnected", () => (document.getElementById("stopped").hidden = false));

  return { send, keepChoice: () => shownSeries()?.id !== wish.series && pick() };
})();
