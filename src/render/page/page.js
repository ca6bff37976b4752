// Draws the page. Text from the repository only ever becomes text nodes, never markup.

/**
 * The data, as `mod.rs` writes it.
 * @typedef {[left: number, top: number, width: number, height: number]} Place
 * @typedef {[place: number, count: number][]} Counts
 * @typedef {"directory" | "loose" | "file"} Kind
 * @typedef {[number, number, number, number, number, number]} Figures
 * @typedef {[string, Kind, number, Figures, Counts, Counts, number[], Place, Place | null]} Row
 * @typedef {{kind: string, title: string, subject: string, source: string, message: string, files: number}} Finding
 * @typedef {{nodes: Row[], owners: string[], people: string[], findings: Finding[], notes: string[]}} Data
 */
/** @typedef {{style: string, key: string, label: string}} Look How a tile is told from others. */
/** @typedef {{legend: Look[], of: (part: Part) => Look}} Scheme */

const byId = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
const within = (/** @type {string} */ selector) => /** @type {HTMLElement} */ (document.querySelector(selector));
const number = new Intl.NumberFormat("en").format;
const count = (/** @type {number} */ n, /** @type {string} */ one, many = `${one}s`) =>
  `${number(n)} ${n === 1 ? one : many}`;

/** Rounded down, so that 100% means all. @type {(n: number, all: number) => string} */
const percent = (n, all) => (n > 0 && 100 * n < all ? "<1%" : `${Math.floor((100 * n) / Math.max(all, 1))}%`);

/** @type {(tag: string, className: string, ...children: (Node | string)[]) => HTMLElement} */
function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

/** @type {(parent: HTMLElement, children: HTMLElement[]) => void} */
function fill(parent, children) {
  // Spreading them would overflow the stack in a huge directory.
  parent.replaceChildren();
  for (const child of children) parent.append(child);
}

/** A directory, a file, or the files that lie beside subdirectories. */
class Part {
  /** @param {Row} row @param {number} id */
  constructor([name, kind, parent, figures, owners, experts, findings, open, inset], id) {
    const [files, unowned, knownBy, drifted, held, quiet] = figures;
    this.id = id;
    this.name = name;
    this.kind = kind;
    this.parent = parent;
    this.files = files;
    this.unowned = unowned;
    this.knownBy = knownBy;
    /** Its files that one active person knows, or none. */
    this.thin = kind === "file" && knownBy < 2 ? 1 : 0;
    this.drift = { drifted, held, quiet };
    this.owners = owners;
    this.experts = experts;
    this.findings = findings;
    this.open = open;
    this.inset = inset;
    /** @type {Part[]} */
    this.children = [];
  }

  /** @returns {Part[]} From the root down to this one. */
  get lineage() {
    /** @type {Part[]} */
    const found = [this];
    while (found[0].id > 0) found.unshift(parts[found[0].parent]);
    return found;
  }

  /** @returns {string} */
  get label() {
    if (this.id === 0) return byId("name").textContent || ".";
    if (this.kind === "loose" && this.files === 1) return this.children[0].name;
    return { directory: `${this.name}/`, loose: "(files)", file: this.name }[this.kind];
  }

  /** @returns {string} */
  get path() {
    if (this.kind === "loose" && this.files === 1) return this.children[0].path;
    const named = this.lineage.slice(1).filter((part) => part.kind !== "loose");
    return named.map((part) => part.label).join("") + (this.kind === "loose" ? "*" : "") || this.label;
  }
}

/** @type {Data} */
const data = JSON.parse(byId("data").textContent ?? "");
const parts = data.nodes.map((row, id) => new Part(row, id));
const root = parts[0];
for (const part of parts.slice(1).sort((a, b) => b.files - a.files)) parts[part.parent].children.push(part);
for (const part of parts.slice(1).reverse()) parts[part.parent].thin += part.thin;
const hasOwners = data.owners.length > 0;
// The largest findings come first, unless there is a syntax error, which concerns no file but fails the audit.
const sorting =
  data.findings[0]?.kind === "syntax" ? { sortBy: "kind", direction: 1 } : { sortBy: "files", direction: -1 };
const state = { part: root, mode: hasOwners ? "owner" : "knowledge", ...sorting };
/** A file is shown among its neighbours. */
const opened = () => (state.part.kind === "file" ? parts[state.part.parent] : state.part);

/** @type {(style: string, key: string, label: string) => Look} */
const look = (style, key, label) => ({ style, key, label });

/**
 * Gives a letter to each of the names that cover the most of what is on the map.
 * @type {(shown: Part[], names: string[], main: (part: Part) => number | undefined, none: string) => Scheme}
 */
function byName(shown, names, main, none) {
  /** @type {Map<number, number>} */
  const sizes = new Map();
  for (const part of shown) {
    const place = main(part);
    if (place !== undefined) sizes.set(place, (sizes.get(place) ?? 0) + part.files);
  }
  const largest = [...sizes].sort((a, b) => b[1] - a[1]).slice(0, 7);
  const looks = new Map(largest.map(([place], rank) => [place, look(`name${rank}`, "ABCDEFG"[rank], names[place])]));
  const nobody = look("none", "–", none);
  return {
    legend: [...looks.values(), ...(sizes.size > looks.size ? [look("other", "·", "Others")] : []), nobody],
    of: (part) => {
      const place = main(part);
      return place === undefined ? nobody : (looks.get(place) ?? look("other", "·", names[place]));
    },
  };
}

/** @type {Record<string, (shown: Part[]) => Scheme>} */
const schemes = {
  owner: (shown) => {
    const main = (/** @type {Part} */ part) => (2 * part.unowned > part.files ? undefined : part.owners[0]?.[0]);
    const { legend, of } = byName(shown, data.owners, main, "No owner");
    // The largest of many owners may have only a little of it.
    const withShare = (/** @type {Part} */ part) => {
      const [whole, files] = [of(part), main(part) === undefined ? part.unowned : part.owners[0][1]];
      return files === part.files ? whole : { ...whole, label: `${percent(files, part.files)} ${whole.label}` };
    };
    return { legend, of: withShare };
  },
  expert: (shown) => byName(shown, data.people, (part) => part.experts[0]?.[0], "Nobody active"),
  knowledge: () => {
    const legend = [
      look("none", "0", "Nobody active"),
      look("bad", "1", "One person"),
      look("weak", "2", "Two people"),
      look("fair", "3+", "Three to five"),
      look("good", "6+", "Six or more"),
    ];
    const of = (/** @type {Part} */ { knownBy }) => ({
      style: legend[knownBy < 6 ? Math.min(knownBy, 3) : 4].style,
      key: String(knownBy),
      label: `${knownBy === 1 ? "person knows" : "people know"} it`,
    });
    return { legend, of };
  },
  drift: () => {
    const legend = [
      look("bad", "!!", "Others do the work"),
      look("weak", "!", "Others do some of it"),
      look("good", "✓", "Owners take part"),
      look("other", "·", "Too quiet to tell"),
      look("none", "?", "No known owner"),
    ];
    const of = (/** @type {Part} */ { files, drift: { drifted, held, quiet } }) => {
      if (drifted > 0) return legend[2 * drifted >= files ? 0 : 1];
      return legend[2 * (held + quiet) < files ? 4 : held >= quiet ? 2 : 3];
    };
    return { legend, of };
  },
};

/** @type {(tag: string, className: string, place: Place, ...children: (Node | string)[]) => HTMLElement} */
function box(tag, className, place, ...children) {
  const made = element(tag, className, ...children);
  const [left, top, width, height] = place.map((length) => `${length / 100}%`);
  Object.assign(made.style, { left, top, width, height });
  return made;
}

/** @type {(shown: Look) => HTMLElement} */
const badge = ({ key }) => element("b", "key", key);

/** @type {(part: Part) => HTMLElement} */
const link = (part) => Object.assign(element("a", "", part.path), { href: `#${part.id}` });

function drawMap() {
  const { clientWidth, clientHeight } = byId("map");
  const size = (/** @type {Place} */ place, width = clientWidth, height = clientHeight) => [
    (place[2] * width) / 1e4,
    (place[3] * height) / 1e4,
  ];
  const isDivided = (/** @type {Part} */ part) => Boolean(part.children[0]?.inset) && Math.min(...size(part.open)) > 70;
  const tiles = opened().children;
  const scheme = schemes[state.mode](tiles.flatMap((part) => (isDivided(part) ? part.children : [part])));
  /** @type {(part: Part, dimensions: number[]) => HTMLElement[]} */
  const captions = (part, [width, height]) => {
    const shown = scheme.of(part);
    const name = element("span", "caption", part.label);
    if (width < 46 || height < 20) return Math.min(width, height) < 17 ? [] : [badge(shown)];
    if (height < 42) return [element("span", "caption", badge(shown), part.label)];
    const value = element("span", "caption value", badge(shown), width > 90 ? shown.label : "");
    // Many may know a directory, and still only one each of its files.
    const hasBar = state.mode === "knowledge" && part.knownBy > 1 && part.thin > 0 && height > 54;
    return [name, value, ...(hasBar ? [box("span", "thin", [0, 0, (1e4 * part.thin) / part.files, 1e4])] : [])];
  };
  const summary = (/** @type {Part} */ part) => {
    const { key, label } = scheme.of(part);
    return `${part.path}, ${count(part.files, "file")}: ${state.mode === "knowledge" ? `${key} ` : ""}${label}`;
  };
  const tile = (/** @type {Part} */ part) => {
    const made = box("a", "tile", part.open);
    const [width, height] = size(part.open);
    if (isDivided(part)) {
      const inside = element("span", "inside");
      for (const child of part.children) {
        const place = child.inset ?? child.open;
        const inner = box("span", scheme.of(child).style, place, ...captions(child, size(place, width, height - 22)));
        inside.append(Object.assign(inner, { title: summary(child) }));
      }
      made.append(element("span", "heading", part.label, element("small", "", number(part.files))), inside);
    } else {
      made.classList.add(scheme.of(part).style);
      made.append(...captions(part, [width, height]));
    }
    const isCurrent = part === state.part;
    // One stop for the Tab key; the arrows reach the rest.
    const tabIndex = isCurrent || (part === tiles[0] && state.part === opened()) ? 0 : -1;
    const title = summary(part);
    return Object.assign(made, { href: `#${part.id}`, title, ariaLabel: title, ariaCurrent: `${isCurrent}`, tabIndex });
  };
  fill(byId("map"), tiles.length ? tiles.map(tile) : [element("p", "faint", "There are no files.")]);
  const entry = (/** @type {Look} */ shown) =>
    element("li", "", element("span", `swatch ${shown.style}`, badge(shown)), element("span", "", shown.label));
  fill(byId("legend"), scheme.legend.map(entry));
  byId("thin").hidden = state.mode !== "knowledge";
}

function drawDetails() {
  const { part } = state;
  /** @type {(counts: Counts, names: string[], noun: string) => HTMLElement[]} */
  const rows = (counts, names, noun) =>
    counts.map(([place, n]) =>
      element("li", "", element("span", "name", names[place]), element("small", "", count(n, noun))),
    );
  /** @type {(title: string, items: HTMLElement[], rest: string) => HTMLElement[]} */
  const list = (title, items, rest) => [
    element("h3", "", title),
    element("ul", "", ...items),
    element("p", "faint", rest),
  ];
  const more = (/** @type {number} */ n) => (n > 0 ? `and ${number(n)} more` : "");
  const elsewhere = part.owners.reduce((rest, [, files]) => rest - files, part.files - part.unowned);
  const ownerNotes = [
    elsewhere > 0 ? `Others own ${count(elsewhere, "file")}.` : "",
    part.unowned > 0 ? `Nobody owns ${count(part.unowned, "file")}.` : "",
  ];
  const largest = part.findings.map((place) => data.findings[place]).sort((a, b) => b.files - a.files);
  const findings = largest
    .slice(0, 3)
    .map(({ subject, source, message }) =>
      element("li", "finding", element("b", "", subject || source), `: ${message}`),
    );
  const experts = rows(part.experts, data.people, "change");
  byId("details").replaceChildren(
    element("h2", "", part.path),
    element(
      "p",
      "faint",
      `${count(part.files, "file")}, known to ${count(part.knownBy, "active person", "active people")}`,
    ),
    element(
      "p",
      "faint",
      part.files > 1 ? `${percent(part.thin, part.files)} of its files are known to one or none` : "",
    ),
    ...(hasOwners ? list("Owners", rows(part.owners, data.owners, "file"), ownerNotes.join(" ")) : []),
    ...list("Active experts", experts, experts.length ? more(part.knownBy - experts.length) : "None."),
    ...list("Findings", findings, findings.length ? more(largest.length - findings.length) : "None."),
  );
  // A tile can be too small to click.
  const contents = element("ul", "");
  const folded = element("details", "", element("summary", "", "Its contents as a list"), contents);
  folded.ontoggle = () =>
    fill(
      contents,
      part.children.map((child) => element("li", "", link(child), element("small", "", count(child.files, "file")))),
    );
  if (part.children.length) byId("details").append(folded);
  const step = (/** @type {Part} */ above) => Object.assign(link(above), { textContent: above.label });
  fill(byId("trail"), opened().lineage.map(step));
}

const [kindInput, filterInput] = /** @type {HTMLInputElement[]} */ ([byId("kind"), byId("filter")]);
const here = () => (state.part === root ? "" : ` in ${state.part.path}`);

function drawFindings() {
  const words = filterInput.value.toLowerCase().split(/\s+/);
  const isWanted = (/** @type {number} */ place) => {
    const { kind, subject, message, source } = data.findings[place];
    const text = `${kind} ${subject} ${message} ${source}`.toLowerCase();
    return [kind, ""].includes(kindInput.value) && words.every((word) => text.includes(word));
  };
  const column = /** @type {keyof Finding} */ (state.sortBy);
  const { compare } = new Intl.Collator("en", { numeric: true });
  // The data has the gravest kinds first.
  /** @type {(a: number, b: number) => number} */
  const order = (a, b) =>
    state.direction *
    (column === "kind" ? a - b : compare(`${data.findings[a][column]}`, `${data.findings[b][column]}`));
  const shown = state.part.findings.filter(isWanted).sort(order);
  const row = (/** @type {number} */ place) => {
    const { kind, title, subject, files, message, source } = data.findings[place];
    const cells = [
      Object.assign(element("td", "kind", kind), { title }),
      element("td", "", subject),
      element("td", "number", files ? number(files) : ""),
      element("td", "", message),
      element("td", "faint", source),
    ];
    return element("tr", "", ...cells);
  };
  fill(within("#findings tbody"), shown.slice(0, 500).map(row));
  const cut = shown.length > 500 ? " match. The first 500 are listed; sort or filter to see others" : "";
  byId("findings-title").textContent = `Findings${here()}`;
  byId("findings-count").textContent =
    `${number(shown.length)} of ${count(state.part.findings.length, "finding")}${cut}.`;
  for (const button of byId("findings").querySelectorAll("button")) {
    const direction = state.direction > 0 ? "ascending" : "descending";
    Object.assign(button.parentElement ?? {}, { ariaSort: button.value === state.sortBy ? direction : null });
  }
}

function drawPeople() {
  /** @type {Map<number, Part[]>} The largest parts that one person alone knows. */
  const areas = new Map();
  const unseen = [state.part];
  for (const part of unseen) {
    if (part.knownBy > 1) for (const child of part.children) unseen.push(child);
    if (part.knownBy !== 1) continue;
    const [[person]] = part.experts;
    if (!areas.has(person)) areas.set(person, []);
    areas.get(person)?.push(part);
  }
  const people = [...areas].map(([person, known]) => ({
    name: data.people[person],
    known: known.sort((a, b) => b.files - a.files),
    files: known.reduce((sum, part) => sum + part.files, 0),
  }));
  const row = (/** @type {typeof people[0]} */ { name, known, files }) => {
    const cell = element("td", "paths", ...known.slice(0, 4).map(link));
    if (known.length > 4) {
      const rest = element("button", "", `${number(known.length - 4)} more`);
      rest.onclick = () => {
        fill(cell, known.map(link));
        cell.querySelectorAll("a")[4].focus();
      };
      cell.append(rest);
    }
    return element("tr", "", element("td", "", name), element("td", "number", number(files)), cell);
  };
  fill(within("#people tbody"), people.sort((a, b) => b.files - a.files).map(row));
  byId("people-title").textContent = `What only one person knows${here()}`;
  byId("people-count").textContent = `${count(people.length, "person", "people")}.`;
}

function drawHeader() {
  const files = parts.filter((part) => part.kind === "file");
  const share = (/** @type {number} */ n) => percent(n, root.files);
  const knownBy = (/** @type {number} */ n) => share(files.filter((part) => part.knownBy === n).length);
  const figures = [
    [number(root.files), "files"],
    ...(hasOwners ? [[share(root.files - root.unowned), "have an owner"]] : []),
    [knownBy(1), "are known to one active person"],
    [knownBy(0), "are known to none"],
    [number(root.knownBy), "active people"],
    [number(data.findings.length), "findings"],
  ];
  fill(
    byId("figures"),
    figures.map(([value, label]) => element("li", "", element("b", "", value), ` ${label}`)),
  );
  byId("notes").hidden = data.notes.length === 0;
  within("#notes summary").textContent = count(data.notes.length, "caveat");
  fill(
    within("#notes ul"),
    data.notes.map((note) => element("li", "", note)),
  );
  for (const [value, textContent] of new Map(data.findings.map(({ kind, title }) => [kind, title]))) {
    kindInput.append(Object.assign(element("option", ""), { value, textContent }));
  }
}

/** @type {(tile: Element | null | undefined) => void} */
function focusTile(tile) {
  if (!(tile instanceof HTMLElement)) return;
  byId("map").querySelector('[tabindex="0"]')?.setAttribute("tabindex", "-1");
  tile.tabIndex = 0;
  tile.focus();
}

/** The address holds the open directory, so that Back and bookmarks work. @param {Event} [event] */
function navigate(event) {
  const before = state.part;
  state.part = parts[Number(location.hash.slice(1))] ?? root;
  for (const draw of [drawDetails, drawMap, drawFindings, drawPeople]) draw();
  const ids = [state.part, ...before.lineage, ...opened().children.slice(0, 1)].map((part) => part.id);
  if (event) focusTile(ids.map((id) => within(`#map > [href="#${id}"]`)).find(Boolean));
}

/** @param {KeyboardEvent} event */
function move(event) {
  const from = /** @type {Element} */ (event.target);
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  if (event.key === "Escape" || event.key === "Backspace") location.hash = `${opened().parent}`;
  if (!event.key.startsWith("Arrow")) return;
  event.preventDefault();
  // Right and left go through every tile by size; up and down go to the nearest in that direction.
  if (event.key === "ArrowRight") return focusTile(from.nextElementSibling);
  if (event.key === "ArrowLeft") return focusTile(from.previousElementSibling);
  const start = from.getBoundingClientRect();
  const distances = [...byId("map").children].map((tile) => {
    const { left, right, top, bottom } = tile.getBoundingClientRect();
    const gap = event.key === "ArrowDown" ? top - start.bottom : start.top - bottom;
    return { tile, gap, distance: gap + Math.max(0, left - start.left - 2, start.left + 2 - right) };
  });
  const ahead = distances.filter(({ tile, gap }) => tile !== from && gap > -1);
  focusTile(ahead.sort((a, b) => a.distance - b.distance)[0]?.tile);
}

for (const input of byId("modes").querySelectorAll("input")) {
  input.checked = input.value === state.mode;
  input.disabled = !hasOwners && ["owner", "drift"].includes(input.value);
  input.onchange = () => {
    state.mode = input.value;
    drawMap();
  };
}
for (const button of byId("findings").querySelectorAll("button")) {
  button.onclick = () => {
    state.direction = state.sortBy === button.value ? -state.direction : button.value === "files" ? -1 : 1;
    state.sortBy = button.value;
    drawFindings();
  };
}
kindInput.oninput = filterInput.oninput = drawFindings;
byId("map").onkeydown = move;
addEventListener("hashchange", navigate);
addEventListener("resize", drawMap);
drawHeader();
navigate();
