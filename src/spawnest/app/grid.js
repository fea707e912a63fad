// The editable table of counts. Each cell is an input element, so its text is never read as HTML
// and the usual editing keys work.
(() => {
  const holder = document.getElementById("grid");
  const table = holder.appendChild(document.createElement("table"));
  const head = table.createTHead().insertRow(), body = table.createTBody();
  const sheetMenu = document.getElementById("shown");
  const SPARE_ROWS = 3, WAIT_MS = 100;
  const DATE = /^\s*(\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}|\d{1,2}\/\d{1,2}|\d{1,2}[- ][a-z]{3}|[a-z]{3,9}[- ]\d{1,2}\b)/i;
  let width = 0, editable = true, timer, marked = "", shownSheet = "", turn, changedCell;

  const { send, keepChoice } = spawnest;
  const cellAt = (row, column) => body.rows[row]?.cells[column + 1]?.querySelector("input");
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
    send("cells", { rows: [...body.rows].map(valuesOf), sheet: shownSheet, turn, cell: changedCell });
  }

  function changed(cell) {
    if (timer && String(cell) !== String(changedCell)) sendCells();
    changedCell = cell;
    keepChoice();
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

  // The first row is not a row of headings if it has a date where the second row has one.
  function pasteWhole(text) {
    const [first, second = first] = text.split(/[\r\n]+/).filter((line) => line.trim()).map((line) => line.split("\t"));
    const dated = first?.findIndex((cell, at) => DATE.test(cell) && DATE.test(second[at] ?? "")) ?? -1;
    const heading = (_, at) => (at === dated ? "date" : first.length === 2 ? "count" : `Column ${at + 1}`);
    const isHeadless = dated >= 0 && first.length > 1;
    upload("The pasted table", new Blob([isHeadless ? `${first.map(heading).join("\t")}\n` : "", text]));
  }

  Shiny.addCustomMessageHandler("grid", ({ rows, whole, sheet, sheets, turn: now }) => {
    if (timer && turn === now) sendCells();
    turn = now;
    sheetMenu.replaceChildren(...sheets.map((name) => new Option(name, name)));
    sheetMenu.value = sheet;
    document.getElementById("sheet_menu").hidden = sheets.length < 2;
    head.replaceChildren();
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
    // A workbook ties its merged cells and hidden rows to row numbers, so its rows cannot move.
    document.getElementById("add_row").hidden = !editable || sheets.length > 0;
  });

  Shiny.addCustomMessageHandler("marks", ({ rows, roles, unused }) => {
    const chosen = new Set(rows), skipped = new Set(unused), first = body.rows[Math.min(...rows) - 1];
    head.replaceChildren(document.createElement("td"));
    for (let at = 0; roles && at < width; at++) {
      head.appendChild(document.createElement("th")).textContent = roles[at] ?? "Not used";
    }
    [...body.rows].forEach((row, at) => {
      row.classList.toggle("chosen", chosen.has(at + 1));
      [...row.cells].slice(1).forEach((cell, column) => {
        cell.classList.toggle("unused", Boolean(roles) && (skipped.has(at + 1) || !roles[column]));
      });
    });
    if (first && marked !== String(rows) && !holder.contains(document.activeElement)) {
      holder.scrollTop = first.offsetTop - 3 * first.offsetHeight;
    }
    marked = String(rows);
  });

  body.addEventListener("input", ({ target }) => changed(placeOf(target)));

  // An edit that is still waiting must reach the server before the user's next action does.
  body.addEventListener("focusout", () => timer && sendCells());
  addEventListener("beforeunload", () => timer && sendCells());
  sheetMenu.addEventListener("change", () => {
    if (timer) sendCells();
    send("sheet", sheetMenu.value);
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
    changed([top, left]);
  });

  // The new row goes above the cell that last had the focus, but never above the first row.
  document.getElementById("add_row").addEventListener("click", () => {
    const at = Math.max(placeOf(body.querySelector('[tabindex="0"]'))[0], 1);
    const rows = [...body.rows].map(valuesOf).toSpliced(at, 0, []);
    body.replaceChildren();
    rows.forEach((row) => addRow(row));
    cellAt(at, 0).focus();
    changed(["row", at]);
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
