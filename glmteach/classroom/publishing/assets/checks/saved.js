// A student's work, kept in the browser by exercise id: what is `typed`, whether that has been
// `checked`, and the `points` of the latest check.

const PREFIX = "glmteach-exercise-";
const unsaved = new Map(); // what the browser refused to keep, until the page is closed

export function load(name) {
  let work = unsaved.get(name);
  try {
    work ??= JSON.parse(localStorage.getItem(PREFIX + name));
  } catch {
    work = null; // storage is refused, or holds something else
  }
  const isSound = Array.isArray(work?.typed) && work.typed.every((one) => typeof one === "string");
  return isSound ? work : { typed: [], checked: false, points: null };
}

export function save(name, work) {
  try {
    localStorage.setItem(PREFIX + name, JSON.stringify(work));
    unsaved.delete(name);
  } catch {
    unsaved.set(name, work);
  }
}

export function forget(name) {
  localStorage.removeItem(PREFIX + name);
}

export function canSave() {
  try {
    localStorage.setItem(PREFIX, "");
    localStorage.removeItem(PREFIX);
    return true;
  } catch {
    return false;
  }
}
