// The survey's table and colour scale. Only one page of rows is in the document at a time.
const PAGE = 50;
// ColorBrewer's RdBu, which readers with any colour blindness can tell apart.
const COLOURS = ["#053061", "#2166ac", "#4393c3", "#92c5de", "#d1e5f0", "#fddbc7", "#f4a582", "#d6604d", "#b2182b", "#67001f"];
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const column = Object.fromEntries(
  Object.entries(data.columns).map(([key, { values, index }]) => [key, index ? index.map((k) => values[k]) : values]),
);
const everyone = column.station.map((_, i) => i);
const headers = [...document.querySelectorAll("#table thead th")];

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const counted = (count) => count.toLocaleString("en");
const minus = (text) => text.replace("-", "−");
function amount(value, unit) {
  const digits = unit === "°C" ? Math.abs(value).toFixed(2) : String(+Math.abs(value).toPrecision(3));
  return `${+digits ? (value < 0 ? "−" : "+") : ""}${digits} ${unit}`.trim();
}

function cell(key, i) {
  const value = column[key][i];
  if (value === null) return "";
  if (key.endsWith("change")) return amount(value, column.unit[i]);
  if (key.endsWith("rate")) {
    // The columns are headed as rates a decade, and the mean rate is there to be compared.
    const comparable = column.rate_unit[i].endsWith("/decade") && (key === "rate" || !column.period_note[i]);
    return comparable ? amount(value, column.unit[i]) : "";
  }
  if (key.endsWith("itude")) return minus(value.toFixed(2));
  return key === "stability" ? `${Math.round(100 * value)}%` : String(value);
}

function numbers(i) {
  const years = (which) => ["start", "end"].map((end) => column[`${which}_${end}`][i]).join("–");
  const unit = column.unit[i], per = column.rate_unit[i].slice(unit.length).replace("/", " per "), end = column.end[i];
  const p = column.mann_kendall_p[i], list = element("ul");
  for (const [label, key, suffix = "", bounds = key] of [
    [`Level in ${end}, against ${years("base")}`, "present"],
    [`Rate in ${end}`, "rate", per],
    [`Mean rate, ${years("period")}`, "period_rate", per],
    [`Rate in ${end}, less that mean`, "rate_change", per],
    [`Least-squares slope, ${years("period")}`, "linear", per],
    [`Sen's slope, ${years("period")}`, "sen", per + (p === null ? "" : ` (Mann–Kendall p ${p < 0.001 ? "< 0.001" : `= ${+p.toPrecision(2)}`})`)],
    [`KNMI's line in ${end}, against ${years("base")}`, "knmi_present"],
    [`Change, ${column.start[i]} to ${end}`, "ensemble_change", "", "ensemble"],
  ]) {
    if (column[key][i] === null) continue;
    const ends = ["lower", "upper"].map((side) => column[`${bounds}_${side}`]?.[i] ?? null);
    const interval = ends.includes(null) ? "" : ` (${ends.map((value) => amount(value, unit).split(" ")[0]).join(" to ")})`;
    list.append(element("li", {}, `${label}: ${amount(column[key][i], unit)}${suffix}${interval}`));
  }
  return list;
}

function details(i) {
  const box = element("div"), say = (text) => box.append(element("p", {}, text));
  if (column.status[i] === "skipped") say(`Skipped. ${column.reason[i]}`);
  else {
    say(`${counted(column.n[i])} ${column.cadence[i].replace("index", "undated")} values of ${column.variable[i]}.`);
    if (column.period_note[i]) say(`No change over the common period: ${column.period_note[i]}.`);
    if (column.warnings[i]) box.append(element("p", { className: "warning" }, column.warnings[i]));
    if (data.ensemble) box.append(numbers(i));
    say(`The ITD tendency, at level ${column.level[i]} (stability ${cell("stability", i)}), changes by ${cell("change", i)} over the whole record.`);
    if (column.neighbours[i]) {
      const raw = cell(data.ensemble ? "raw_ensemble_period_change" : "raw_period_change", i);
      say(`Neighbours compared: ${column.neighbours[i]}. Breaks removed: ${column.breaks[i]}.${raw && ` The raw change over the common period is ${raw}.`}`);
    }
    const code = element("code", { className: "command" }, column.command[i]);
    const copy = element("button", { type: "button" }, "Copy");
    copy.onclick = async () => {
      getSelection().selectAllChildren(code);
      try {
        await navigator.clipboard.writeText(column.command[i]);
        copy.textContent = "Copied";
      } catch {
        copy.textContent = "Selected: now copy it";
      }
    };
    box.append(element("div", { className: "controls" }, code, copy));
  }
  return element("tr", { className: "details" }, element("td", { colSpan: headers.length }, box));
}

function row(i) {
  const open = element("button", { type: "button", ariaExpanded: "false", title: column.station[i] }, column.station[i]);
  if (column.warnings[i]) open.className = "warned";
  const line = element("tr", {}, element("th", { scope: "row" }, open));
  open.onclick = () => {
    const wasOpen = open.ariaExpanded === "true";
    if (wasOpen) line.nextSibling.remove();
    else line.after(details(i));
    open.ariaExpanded = String(!wasOpen);
  };
  const skipped = column.status[i] === "skipped", shown = headers.slice(1, skipped ? 4 : undefined);
  for (const { dataset: { key }, className } of shown)
    line.append(element("td", { className: key === "name" ? "" : `${className} nowrap` }, cell(key, i)));
  if (skipped) {
    const reason = column.reason[i].replace(column.file[i], "").replace(/^[:,]? /, "");
    line.append(element("td", { className: "reason", colSpan: headers.length - 4 }, `Skipped: ${reason}`));
  }
  return line;
}

let order = everyone, listed = everyone, page = 0, words;
const plain = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

function showPage(wanted) {
  const last = Math.max(0, Math.ceil(listed.length / PAGE) - 1);
  page = Math.max(0, Math.min(last, wanted));
  const part = listed.slice(page * PAGE, (page + 1) * PAGE);
  byId("table").tBodies[0].replaceChildren(...part.map(row));
  byId("count").textContent = part.length
    ? `${counted(page * PAGE + 1)} to ${counted(page * PAGE + part.length)} of ${counted(listed.length)}`
    : "No station matches";
}

function filter() {
  const terms = plain(byId("search").value).split(/\s+/).filter(Boolean), show = byId("show").value;
  if (terms.length) words ??= everyone.map((i) => plain(["station", "name", "file", "reason"].map((key) => column[key][i]).join(" ")));
  const kept = {
    all: () => true,
    covering: (i) => column.period_change[i] !== null,
    warned: (i) => column.warnings[i],
    skipped: (i) => column.status[i] === "skipped",
  }[show];
  listed = order.filter((i) => kept(i) && terms.every((term) => words[i].includes(term)));
  showPage(0);
}

function sort(header) {
  const values = column[header.dataset.key], sign = header.ariaSort === "ascending" ? -1 : 1;
  for (const other of headers) other.ariaSort = null;
  header.ariaSort = sign > 0 ? "ascending" : "descending";
  const compare = header.className === "number" ? (a, b) => a - b : new Intl.Collator("en", { numeric: true }).compare;
  const empty = (i) => cell(header.dataset.key, i) === "";
  order = everyone.filter((i) => !empty(i)).sort((a, b) => sign * compare(values[a], values[b])).concat(everyone.filter(empty));
  filter();
}

function reveal(i) {
  [byId("search").value, byId("show").value] = ["", "all"];
  filter();
  const at = listed.indexOf(i);
  showPage(Math.floor(at / PAGE));
  const open = byId("table").tBodies[0].rows[at % PAGE].querySelector("button");
  open.click();
  open.scrollIntoView({ block: "center" });
  open.focus();
}

const compared = everyone.filter((i) => column.period_change[i] !== null && column.unit[i] === data.unit);
const measure = () => column[byId("measure")?.value ?? "period_change"];
const bin = (value) => Math.max(0, Math.min(9, Math.floor((4 * value) / data.limit) + 5));
const hint = byId("pointed")?.textContent;
const map = data.coast && stationMap(byId("map"), data.coast, column.latitude, column.longitude, {
  choose: reveal,
  describe(i) {
    byId("pointed").textContent = i === undefined ? hint : `${column.station[i]} ${column.name[i]}: ${amount(measure()[i], data.unit)}`;
  },
});

function offer(id, rows) {
  // An apostrophe keeps a spreadsheet from taking a name for a formula.
  const field = (value) => (typeof value === "string" ? `"${value.replace(/^(?=\s*[=+\-@])/, "'").replaceAll('"', '""')}"` : (value ?? ""));
  const link = byId(id);
  if (!link) return;
  URL.revokeObjectURL(link.href);
  link.href = URL.createObjectURL(new Blob(rows.map((row) => `${row.map(field).join(",")}\n`), { type: "text/csv" }));
}

function showChange() {
  const values = measure(), counts = COLOURS.map(() => 0);
  for (const i of compared) counts[bin(values[i])]++;
  const edge = (k) => minus(String(+(((k - 4) * data.limit) / 4).toPrecision(3)));
  byId("scale").replaceChildren(...counts.map((count, k) => {
    const bar = element("div", { className: "count" });
    bar.style.cssText = `background: ${COLOURS[k]}; height: ${0.4 + (6 * count) / Math.max(...counts)}rem`;
    return element("div", {}, counted(count), bar, element("span", { className: "edge" }, k < 9 ? edge(k) : ""));
  }));
  byId("scale").ariaLabel = counts.map((count, k) => `${count} ${k < 9 ? `up to ${edge(k)}` : "above that"}`).join(", ");
  const sorted = Float64Array.from(compared, (i) => values[i]).sort();
  const median = (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
  byId("middle").textContent = `The median is ${amount(median, data.unit)}.`;
  const placed = compared.filter((i) => column.latitude[i] !== null && column.longitude[i] !== null);
  const keys = ["station", "name", "latitude", "longitude", byId("measure")?.value ?? "period_change", "unit"];
  offer("map-data", [keys, ...placed.map((i) => keys.map((key) => column[key][i]))]);
  const bound = (k) => (k >= 0 && k < 9 ? ((k - 4) * data.limit) / 4 : null);
  offer("scale-data", [["from", "below", "unit", "stations"], ...counts.map((count, k) => [bound(k - 1), bound(k), data.unit, count])]);
  // In a scrambled order, so that where stations overlap, no country or colour is always on top.
  const scrambled = (i) => Math.imul(i, 0x9e3779b1);
  map?.show(placed.sort((a, b) => scrambled(a) - scrambled(b)), (i) => COLOURS[bin(values[i])]);
}

for (const header of headers) header.firstChild.onclick = () => sort(header);
for (const button of document.querySelectorAll("#zoom button")) button.onclick = () => map.press(button.dataset.key);
byId("search").oninput = byId("show").onchange = filter;
byId("previous").onclick = () => showPage(page - 1);
byId("next").onclick = () => showPage(page + 1);
byId("measure")?.addEventListener("change", showChange);
const levelRows = [...byId("distribution").tBodies[0].rows];
offer("levels-data", [["level", "stations", "stable"], ...levelRows.map(({ cells }) => [0, 1, 2].map((k) => +cells[k].textContent.replaceAll(",", "")))]);
filter();
if (compared.length) showChange();
