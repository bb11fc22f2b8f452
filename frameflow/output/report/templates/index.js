"use strict";
// Sorts and filters the table. An empty cell comes last either way.

const table = document.getElementById("items"), rows = [...table.tBodies[0].rows], heads = [...table.tHead.rows[0].cells];
const words = new Intl.Collator("en", { numeric: true });

function sortBy(head) {
  const sign = head.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heads) other.removeAttribute("aria-sort");
  head.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const keyed = rows.map((row) => {
    const cell = row.cells[head.cellIndex];
    return { row, text: cell.textContent.trim(), value: Number(cell.dataset.value) };
  });
  keyed.sort((a, b) => !a.text - !b.text || sign * (a.value - b.value || words.compare(a.text, b.text)));
  for (const { row } of keyed) table.tBodies[0].append(row);
}

for (const head of heads.slice(1)) head.onclick = () => sortBy(head);

document.getElementById("filter").oninput = ({ target }) => {
  const wanted = target.value.toLowerCase().split(/\s+/);
  for (const row of rows) row.hidden = !wanted.every((word) => row.textContent.toLowerCase().includes(word));
};
