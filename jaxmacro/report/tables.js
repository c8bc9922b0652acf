// A click on a table's heading sorts its rows: by a cell's leading number, or else by its text.
"use strict";

function sortRows(heading) {
  const table = heading.closest("table"), sign = heading.ariaSort === "ascending" ? -1 : 1;
  const keyed = [...table.tBodies[0].rows].map((row) => {
    const text = row.cells[heading.cellIndex].textContent;
    return { row, text, number: parseFloat(text.replace(/,/g, "")) };
  });
  keyed.sort((a, b) => !a.text - !b.text || Number.isNaN(a.number) - Number.isNaN(b.number)
    || sign * (a.number - b.number || a.text.localeCompare(b.text, "en", { numeric: true })));
  for (const other of table.tHead.rows[0].cells) other.ariaSort = null;
  heading.ariaSort = sign > 0 ? "ascending" : "descending";
  table.tBodies[0].append(...keyed.map(({ row }) => row));
}

for (const heading of document.querySelectorAll(".sortable th")) {
  heading.tabIndex = 0;
  heading.addEventListener("click", () => sortRows(heading));
  heading.addEventListener("keydown", (event) => event.key === "Enter" && sortRows(heading));
}
