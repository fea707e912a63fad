// Search and sort the table of seasons. Only 200 rows are added at a time, to keep the page fast.
const PAGE = 200;
const body = document.querySelector("#seasons tbody");
const search = document.querySelector("input[type=search]");
const more = document.getElementById("more");
const rows = [...body.rows].map((row) => {
  const cells = [...row.cells].map((cell) => cell.textContent);
  return { row, cells, words: cells.join(" ").toLowerCase() };
});
let shown = PAGE;

function draw() {
  const wanted = search.value.toLowerCase().split(/\s+/);
  const found = rows.filter(({ words }) => wanted.every((word) => words.includes(word)));
  body.replaceChildren(...found.slice(0, shown).map(({ row }) => row));
  const drawn = Math.min(shown, found.length);
  document.getElementById("found").textContent = `${drawn} of ${found.length} shown`;
  more.hidden = drawn === found.length;
}

function sortBy(heading) {
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const number = (text) => parseFloat(text.replaceAll(",", "")) || 0;
  const numeric = heading.classList.contains("number");
  rows.sort((first, second) => {
    const [a, b] = [first, second].map(({ cells }) => cells[heading.cellIndex]);
    // Blank cells go last in both directions of sorting.
    return !a - !b || sign * (numeric ? number(a) - number(b) : a.localeCompare(b));
  });
  draw();
}

for (const heading of document.querySelectorAll("#seasons th")) {
  const button = document.createElement("button");
  button.append(...heading.childNodes);
  heading.append(button);
  heading.onclick = () => sortBy(heading);
}
search.oninput = () => {
  shown = PAGE;
  draw();
};
more.onclick = () => {
  shown += PAGE;
  draw();
};
draw();
