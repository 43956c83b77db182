const body = document.querySelector(".sortable tbody");
const rows = [...body.rows];
const heads = [...document.querySelectorAll(".sortable thead th")];
const names = new Intl.Collator(undefined, { numeric: true });

// A cell with no figure stays last in both directions.
function compare(one, other, sign) {
  const [a, b] = [one?.dataset.key, other?.dataset.key];
  return a && b ? sign * (a - b) : !a - !b;
}

function sort(column) {
  const sign = heads[column].ariaSort === "ascending" ? -1 : 1;
  const order = column === 0
    ? (a, b) => sign * names.compare(a.cells[0].textContent, b.cells[0].textContent)
    : (a, b) => compare(a.cells[column], b.cells[column], sign);
  heads.forEach(head => head.removeAttribute("aria-sort"));
  heads[column].ariaSort = sign > 0 ? "ascending" : "descending";
  body.replaceChildren();
  [...rows].sort(order).forEach(row => body.append(row));
}

heads.forEach((head, column) => head.querySelector("button")?.addEventListener("click", () => sort(column)));
document.querySelector("input").addEventListener("input", ({ target }) => {
  const sought = target.value.toLowerCase();
  rows.forEach(row => row.hidden = !row.cells[0].textContent.toLowerCase().includes(sought));
});
