"use strict";

const names = new Intl.Collator(undefined, { numeric: true });

function sortBy(header) {
  const body = header.closest("table").tBodies[0];
  const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of header.parentElement.children) other.removeAttribute("aria-sort");
  header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");

  const compare = (first, second) => {
    if (header.classList.contains("name")) {
      return sign * names.compare(first.textContent, second.textContent);
    }
    const [a, b] = [first.dataset.value, second.dataset.value];
    // Cells without a number go last in both directions.
    if (a === undefined || b === undefined) return (a === undefined) - (b === undefined);
    return sign * (a - b);
  };
  const place = header.cellIndex;
  body.append(...[...body.rows].sort((a, b) => compare(a.cells[place], b.cells[place])));
}

for (const header of document.querySelectorAll(".titles th")) {
  header.addEventListener("click", () => sortBy(header));
}

function fit(frame) {
  const table = frame.querySelector("table");
  // A first column that stays in view must leave room for the figures.
  const wide = table.tBodies[0].rows[0].cells[0].offsetWidth > 0.5 * innerWidth;
  table.classList.toggle("unpinned", wide);
  // A fading edge shows that there is more to scroll to.
  frame.classList.toggle("more", frame.scrollLeft + frame.clientWidth < frame.scrollWidth - 1);
}

for (const frame of document.querySelectorAll(".scroll")) {
  frame.addEventListener("scroll", () => fit(frame));
  addEventListener("resize", () => fit(frame));
  fit(frame);
}

// Without scripts, all instances' plots show one below the other.
const picker = document.querySelector("#by-instance select");
if (picker && picker.length > 1) {
  const show = () => {
    document.querySelectorAll("#by-instance .figures").forEach((figures, place) => {
      figures.hidden = place !== picker.selectedIndex;
    });
  };
  picker.parentElement.hidden = false;
  picker.addEventListener("change", show);
  show();
}
