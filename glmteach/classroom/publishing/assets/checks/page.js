// Fills in the places that sheets.py leaves in a sheet, or in the page of progress.

import { element } from "./element.js";
import { exerciseForm } from "./form.js";
import { NOT_SAVED, score, showProgress } from "./progress.js";
import { canSave } from "./saved.js";

function showPoints() {
  const names = [...document.querySelectorAll(".exercise")].map((one) => one.dataset.exercise);
  for (const place of document.querySelectorAll(".sheet-score")) place.textContent = score(names);
  for (const place of document.querySelectorAll(".progress-table")) showProgress(place);
}

document.addEventListener("DOMContentLoaded", () => {
  for (const place of document.querySelectorAll(".exercise")) {
    const name = place.dataset.exercise;
    const exercise = COURSE.exercises[name];
    if (exercise.kind !== "python") place.append(exerciseForm(name, exercise, showPoints));
    if (exercise.hint) {
      const summary = element("summary", {}, "Second hint");
      place.append(element("details", {}, summary, element("p", {}, exercise.hint)));
    }
  }
  const warning = element("p", { className: "notice" }, NOT_SAVED);
  if (!canSave()) document.querySelector(".exercise form")?.before(warning);
  showPoints();
});
// The points may have changed in another tab, or before the Back button was pressed.
addEventListener("focus", showPoints);
addEventListener("pageshow", showPoints);
