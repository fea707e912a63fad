// The editable table of counts. Each cell is an input element, so its text is never read as HTML
// and the usual editing keys work.
(() => {
  const holder = document.getElementById("grid");
  const body = holder.appendChild(document.createElement("table")).createTBody();
  const SPARE_ROWS = 3, WAIT_MS = 100;
  let width = 0, editable = true, timer, marked = "", shownSheet = "";

  const send = (name, value) => Shiny.setInputValue(name, value, { priority: "event" });
  const cellAt = (row, column) => body.rows[row]?.cells[column + 1]?.firstChild;
  const placeOf = (input) => [input.closest("tr").sectionRowIndex, input.parentNode.cellIndex - 1];
  const valuesOf = (row) => [...row.querySelectorAll("input")].map((input) => input.value);

  function addCell(row, number, value = "") {
    const input = row.insertCell().appendChild(document.createElement("input"));
    Object.assign(input, { value, readOnly: !editable, autocomplete: "off", spellcheck: false, tabIndex: -1 });
    input.dataset.shinyNoBindInput = "";
    input.ariaLabel = `Row ${number}, column ${row.cells.length - 1}`;
  }

  function addRow(values = []) {
    const row = body.appendChild(document.createElement("tr")), number = body.rows.length;
    row.appendChild(document.createElement("th")).textContent = number;
    for (let at = 0; at < width; at++) addCell(row, number, values[at]);
  }

  function widen(to) {
    for (; width < to; width++) [...body.rows].forEach((row, at) => addCell(row, at + 1));
  }

  function keepSpareRows() {
    const last = () => [...body.rows].slice(-SPARE_ROWS);
    while (editable && last().some((row) => valuesOf(row).some(Boolean))) addRow();
  }

  function sendCells() {
    clearTimeout(timer);
    timer = undefined;
    send("cells", { rows: [...body.rows].map(valuesOf), sheet: shownSheet });
  }

  function changed() {
    keepSpareRows();
    clearTimeout(timer);
    timer = setTimeout(sendCells, WAIT_MS);
  }

  function upload(name, blob) {
    if (blob.size > document.getElementById("file").dataset.most * 1e6) {
      return send("upload", { name, size: blob.size, content: "" });
    }
    const reader = new FileReader();
    reader.onloadend = () => {
      const content = reader.result?.split("base64,").at(-1).replace("data:", "") ?? "";
      send("upload", { name, size: blob.size, content });
    };
    reader.readAsDataURL(blob);
  }

  function pasteWhole(text) {
    const cells = text.trimStart().split(/[\r\n]/)[0].split("\t");
    const headless = cells.length === 2 && cells.every((cell) => /\d/.test(cell));
    upload("The pasted table", new Blob([headless ? "date\tcount\n" : "", text]));
  }

  Shiny.addCustomMessageHandler("grid", ({ rows, whole, sheet }) => {
    clearTimeout(timer);
    timer = undefined;
    body.replaceChildren();
    [editable, marked, shownSheet] = [whole, "", sheet];
    width = rows.reduce((most, row) => Math.max(most, row.length), 2);
    rows.forEach((row) => addRow(row));
    if (!rows.length) editable = false;
    keepSpareRows();
    holder.scrollTo(0, 0);
    cellAt(0, 0)?.setAttribute("tabindex", 0);
    document.getElementById("add_column").disabled = !editable;
  });

  Shiny.addCustomMessageHandler("season_rows", ({ rows }) => {
    const chosen = new Set(rows), first = body.rows[Math.min(...rows) - 1];
    [...body.rows].forEach((row, at) => row.classList.toggle("chosen", chosen.has(at + 1)));
    if (first && marked !== String(rows) && !holder.contains(document.activeElement)) {
      holder.scrollTop = first.offsetTop - 2 * first.offsetHeight;
    }
    marked = String(rows);
  });

  body.addEventListener("input", changed);

  // An edit that is still waiting must be sent before another sheet replaces the cells.
  document.addEventListener("input", ({ target }) => {
    if (timer && target.id === "shown") sendCells();
  });

  // The Tab key enters the table at the cell that last had the focus.
  body.addEventListener("focusin", ({ target }) => {
    body.querySelector('[tabindex="0"]')?.setAttribute("tabindex", -1);
    target.tabIndex = 0;
  });

  body.addEventListener("keydown", (event) => {
    const input = event.target, [row, column] = placeOf(input);
    const all = input.selectionEnd - input.selectionStart === input.value.length;
    const moves = {
      ArrowUp: [row - 1, column],
      ArrowDown: [row + 1, column],
      Enter: valuesOf(body.rows[row + 1] ?? body.rows[row]).some(Boolean) ? [row + 1, column] : [row + 1, 0],
      Tab: [row, column + (event.shiftKey ? -1 : 1)],
      ArrowLeft: (all || !input.selectionEnd) && [row, column - 1],
      ArrowRight: (all || input.selectionStart === input.value.length) && [row, column + 1],
    };
    const next = moves[event.key] && cellAt(...moves[event.key]);
    if (next && !event.isComposing) {
      event.preventDefault();
      next.focus();
      next.select();
    }
  });

  body.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain").replace(/[\r\n]+$/, "");
    if (!editable || !/[\t\r\n]/.test(text)) return;
    event.preventDefault();
    const [top, left] = placeOf(event.target);
    if (!top && !left) return pasteWhole(text);
    text.split(/\r\n?|\n/).forEach((line, down) => {
      const values = line.split("\t");
      widen(left + values.length);
      if (!body.rows[top + down]) addRow();
      values.forEach((value, across) => (cellAt(top + down, left + across).value = value));
    });
    changed();
  });

  document.getElementById("add_column").addEventListener("click", () => {
    widen(width + 1);
    cellAt(0, width - 1).focus();
  });

  document.getElementById("paste").addEventListener("paste", (event) => {
    event.preventDefault();
    pasteWhole(event.clipboardData.getData("text/plain"));
  });

  // This handles text that was dragged or typed into the box instead of pasted.
  document.getElementById("paste").addEventListener("change", ({ target }) => {
    if (target.value.trim()) pasteWhole(target.value);
    target.value = "";
  });

  document.getElementById("file").addEventListener("change", ({ target }) => {
    if (target.files.length) upload(target.files[0].name, target.files[0]);
    // Clearing the field lets the user choose the same file again after correcting it.
    target.value = "";
  });
})();
