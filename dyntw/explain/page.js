"use strict";
// Draws what the page's JSON holds. Names reach the document only as text nodes.

const byId = (id) => document.getElementById(id);
const frames = JSON.parse(byId("frames").textContent);
const sourceLines = [...byId("source").children];
let frameNumber = 0;
let stepNumber = 0;

function make(tag, attributes = {}, ...children) {
  const isShape = ["g", "line", "rect", "text", "title"].includes(tag);
  const element = isShape
    ? document.createElementNS(byId("graph").namespaceURI, tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

const classes = (flags) => Object.keys(flags).filter((name) => flags[name]).join(" ");
const rem = () => parseFloat(getComputedStyle(document.documentElement).fontSize);
const line = ([x1, y1], [x2, y2], kind = "") => make("line", { x1, y1, x2, y2, class: kind });
const label = ([x, y], text, kind = "") => make("text", { x, y, class: kind }, text);
const box = ([x, y], width, height, rx) =>
  make("rect", { x: x - width / 2, y: y - height / 2, width, height, rx });

function drawGraph(frame, step) {
  const tracing = step.kind === "trace";
  const { width, height } = byId("graph").getBoundingClientRect();
  const font = rem() * (frame.vertices.length > 16 ? 0.75 : 1.05);
  const short = (name) => (name.length > 14 ? `${name.slice(0, 13)}…` : name);
  const widthOf = (vertex) => font * Math.max(1.7, 0.6 * short(vertex.name).length + 0.6);
  const margin = Math.max(2 * font, ...frame.vertices.map((vertex) => widthOf(vertex) / 2));
  const at = new Map(frame.vertices.map(({ id, place: [x, y] }) => [
    id, [margin + x * (width - 2 * margin), font + y * (height - 3.2 * font)],
  ]));
  const isDone = (item) => tracing
    ? item.traced <= stepNumber
    : step.first <= item.step && item.step <= stepNumber;
  const isChosen = (item) => tracing && isDone(item) && item.chosen;
  const focus = step.focus ?? [];
  const lines = [], captions = [];
  const caption = (place, ...parts) => {
    const text = parts.filter(Boolean).join(" ");
    if (text) captions.push(label(place, text, "caption"));
  };
  // A lone flag is told by the fill, which keeps crowded graphs readable.
  const flags = (items) => new Set(items.map((item) => item.guesses).filter(Boolean)).size;
  const guesses = (item, items) =>
    tracing && isDone(item) && (flags(items) > 1 || !item.chosen) && item.guesses;

  for (const edge of frame.edges) {
    const [u, v] = edge.ends.map((end) => at.get(end));
    const focused = edge.ends.every((end) => focus.includes(end));
    lines.push(line(u, v, classes({ done: isDone(edge), focus: focused, chosen: isChosen(edge) })));
    caption([(u[0] + v[0]) / 2, (u[1] + v[1]) / 2], edge.inputs, guesses(edge, frame.edges));
  }
  const vertices = frame.vertices.map((vertex) => {
    const place = at.get(vertex.id);
    const bag = !tracing && step.bag.includes(vertex.id);
    const kind = { bag, done: isDone(vertex), focus: focus.includes(vertex.id), chosen: isChosen(vertex) };
    caption([place[0], place[1] + 1.45 * font], vertex.inputs, guesses(vertex, frame.vertices));
    return make("g", { class: classes({ vertex: true, ...kind }) },
      box(place, widthOf(vertex), 1.7 * font, bag ? 2 : 0.85 * font),
      label(place, short(vertex.name)), make("title", {}, vertex.name));
  });
  byId("graph").style.fontSize = `${font}px`;
  byId("graph").replaceChildren(...lines, ...vertices, ...captions);
  byId("working-legend").hidden = tracing;
  byId("tracing-legend").hidden = !tracing;
}

function bagLines(node) {
  const lines = [];
  for (const name of node.bag) {
    if (lines.length && lines.at(-1).length + name.length < 12) lines[lines.length - 1] += ` ${name}`;
    else lines.push(name);
  }
  if (!lines.length) lines.push("∅");
  if (node.hidden) lines.push(`+${node.hidden.toLocaleString("en")} below`);
  return lines;
}

function drawTree(frame, step) {
  const svg = byId("tree"), pane = svg.parentElement;
  const texts = frame.nodes.map(bagLines);
  const isOverview = step.kind === "overview";
  const most = (numbers) => Math.max(...numbers);
  // Sizes are in multiples of the font size, which shrinks a little to make the tree fit.
  const column = 0.6 * most(texts.flat().map((text) => text.length)) + 2.4;
  const level = 1.15 * most(texts.map((lines) => lines.length)) + 1.1;
  const width = column * (most(frame.nodes.map((node) => node.place[0])) + 1);
  const height = level * (most(frame.nodes.map((node) => node.place[1])) + 1);
  const fitting = Math.min((pane.offsetWidth - 4) / width, (pane.offsetHeight - 4) / height);
  const font = Math.max((isOverview ? 0.55 : 0.78) * rem(), Math.min(1.05 * rem(), fitting));
  const at = new Map(frame.nodes.map(({ id, place: [x, y] }) => [
    id, [(x + 0.5) * column * font, (y + 0.5) * level * font],
  ]));
  const links = frame.nodes.flatMap((node) =>
    node.children.map((child) => line(at.get(node.id), at.get(child))));
  const nodes = frame.nodes.map((node) => {
    const [x, y] = at.get(node.id), lines = bagLines(node);
    if (node.traced !== null && node.traced <= stepNumber) lines[0] = `★${lines[0]}`;
    const kind = {
      node: true,
      current: node.id === step.node && !isOverview,
      done: node.last !== null && node.last <= stepNumber,
      kept: node.kept,
      rebuilt: frame.update !== null && !node.kept,
    };
    const wide = 0.6 * most(lines.map((text) => text.length)) + 1.1;
    const shape = make("g", { class: classes(kind) },
      box([x, y], wide * font, (1.15 * lines.length + 0.35) * font, node.kept ? 0.75 * font : 2),
      ...lines.map((text, i) => label([x, y + (i - (lines.length - 1) / 2) * 1.15 * font], text)));
    const first = frame.steps.findIndex((other) => other.node === node.id && other.kind !== "overview");
    if (first >= 0) shape.onclick = () => show(frameNumber, first);
    return shape;
  });
  svg.setAttribute("width", width * font);
  svg.setAttribute("height", height * font);
  svg.style.fontSize = `${font}px`;
  svg.replaceChildren(...links, ...nodes);
  const [x, y] = at.get(step.node);
  pane.scrollTo(x - pane.clientWidth / 2, y - pane.clientHeight / 2);
}

function drawSource(step) {
  const rejecting = (step.rejections ?? []).map((rejection) => rejection.line);
  sourceLines.forEach((item, index) => {
    const lit = item.dataset.steps.split(" ").includes(step.kind);
    item.className = classes({ lit, rejects: rejecting.includes(index + 1) });
  });
  const pane = byId("source").parentElement;
  const last = sourceLines.findLast((item) => item.className) ?? sourceLines.at(-1);
  pane.scrollTop += last.getBoundingClientRect().bottom - pane.getBoundingClientRect().bottom + rem();
}

// Each cause is spelt out once above its table, and rows refer to it by its line or by a letter.
function causes(rejections) {
  const found = new Map();
  for (const { line: number, reason } of rejections) {
    const key = `${number} ${reason}`;
    if (found.has(key)) continue;
    const name = number ? `line ${number}` : String.fromCharCode(65 + (found.size % 26));
    const rule = number ? make("code", {}, sourceLines[number - 1].textContent.trim()) : "";
    found.set(key, { name, said: [`✗ ${name}: `, rule, number && reason ? ` (${reason})` : reason] });
  }
  return found;
}

function drawTable(table, role, name, { origins, rejections = [], starred }) {
  const known = causes(rejections);
  const note = (...parts) => make("div", { class: "rejection" }, ...parts);
  const rejectionNote = ({ when, line: number, reason }) =>
    note(`✗ ${known.get(`${number} ${reason}`).name} ${when}`.trim());
  const figure = (about, body) => make("figure", { class: role },
    make("figcaption", {}, make("b", {}, name), about, ...[...known.values()].map(({ said }) => note(...said))),
    body);
  if ("state" in table) return figure("", make("div", { class: "state" }, table.state));
  if (!table.size) return figure(": no rows, so no solution is left.", "");

  const cell = (tag, text, attributes) => make(tag, attributes, text);
  const opens = table.groups.flatMap(([, fields]) => fields.map((_, index) => index === 0));
  const tall = { rowspan: 2, class: "opens" };
  const head = make("thead", {},
    make("tr", {}, cell("th", "row", { rowspan: 2 }),
      ...table.groups.map(([vertex, fields]) => cell("th", vertex, { colspan: fields.length, class: "opens" })),
      ...(table.heading ? [cell("th", table.heading, tall)] : []),
      ...(origins ? [cell("th", "from", tall)] : [])),
    make("tr", {}, ...table.groups.flatMap(([, fields]) => fields)
      .map((field, index) => cell("th", field, { class: classes({ opens: opens[index] }) }))));
  const rows = table.rows.map(({ number, cells }) => {
    const own = rejections.filter((rejection) => rejection.row === number);
    const remarks = origins ? [origins[number] ?? ""] : own.map(rejectionNote);
    const kind = { rejected: own.some((rejection) => rejection.always), starred: number === starred };
    return make("tr", { class: classes(kind) },
      cell("th", `${kind.starred ? "★ " : ""}${number}`),
      ...cells.slice(0, -1).map((text, index) => cell("td", text, {
        class: classes({ opens: opens[index], on: text === "true", off: ["false", "none"].includes(text) }),
      })),
      ...(table.heading ? [cell("td", cells.at(-1), { class: "opens value" })] : []),
      ...(origins || rejections.length ? [make("td", { class: "opens remark" }, ...remarks)] : []));
  });
  const size = `${table.size.toLocaleString("en")} row${table.size === 1 ? "" : "s"}`;
  const about = rows.length < table.size ? `: showing ${rows.length} of ${size}` : `: ${size}`;
  return figure(about, make("table", {}, head, make("tbody", {}, ...rows)));
}

function drawTables(frame, step) {
  const tracing = step.kind === "trace";
  const alone = tracing ? "Child" : step.kind === "accept" ? "At the root" : "Before";
  const names = step.before.length === 2 ? ["Left", "Right"] : [alone];
  const before = step.before.map((number, side) => drawTable(frame.tables[number], "before", names[side], {
    rejections: side === 0 ? step.rejections : [],
    starred: step.starred?.[number],
  }));
  const groups = before.length ? [make("div", {}, ...before)] : [];
  if ("after" in step) {
    const name = tracing || !before.length ? "This node" : "After";
    const marks = { origins: step.origins, starred: step.starred?.[step.after] };
    groups[tracing ? "unshift" : "push"](make("div", {}, drawTable(frame.tables[step.after], "after", name, marks)));
  }
  const pane = byId("tables");
  pane.replaceChildren(...groups);
  // Wide tables shrink a little before they have to scroll.
  for (const size of [100, 90, 80]) {
    pane.style.fontSize = `${size}%`;
    if (groups.every((group) => group.scrollWidth <= group.clientWidth)) break;
  }
  pane.querySelectorAll(".starred").forEach((row) => row.scrollIntoView({ block: "nearest" }));
  byId("hints").replaceChildren(...frame.hints.map((hint) => make("span", {}, hint)));
}

function show(newFrame, newStep) {
  const clamp = (number, items) => Math.max(0, Math.min(items.length - 1, number));
  frameNumber = clamp(newFrame, frames);
  const frame = frames[frameNumber];
  stepNumber = clamp(newStep, frame.steps);
  const step = frame.steps[stepNumber];
  byId("frame").value = frameNumber;
  byId("slider").max = frame.steps.length - 1;
  byId("slider").value = stepNumber;
  byId("count").textContent = `step ${stepNumber + 1} of ${frame.steps.length}`;
  byId("title").textContent = step.title;
  byId("text").textContent = step.text;
  byId("note").textContent = frame.note;
  byId("update-legend").hidden = frame.update === null;
  drawGraph(frame, step);
  drawTree(frame, step);
  drawSource(step);
  drawTables(frame, step);
}

const steps = () => frames[frameNumber].steps;
const actions = {
  start: () => show(frameNumber, 0),
  end: () => show(frameNumber, Infinity),
  answer: () => show(frameNumber, steps().findIndex((step) => step.kind === "accept")),
  back: () => (stepNumber || !frameNumber ? show(frameNumber, stepNumber - 1) : show(frameNumber - 1, Infinity)),
  next: () => (stepNumber + 1 < steps().length || frameNumber + 1 === frames.length
    ? show(frameNumber, stepNumber + 1)
    : show(frameNumber + 1, 0)),
};
// A presenter's clicker sends Page Down and Page Up.
const keys = {
  ArrowRight: actions.next, PageDown: actions.next, ArrowLeft: actions.back, PageUp: actions.back,
  Home: actions.start, End: actions.end, a: actions.answer, A: actions.answer,
  "]": () => show(frameNumber + 1, 0), "[": () => show(frameNumber - 1, 0),
};
for (const [id, action] of Object.entries(actions)) byId(id).onclick = action;
document.onkeydown = (event) => {
  if (!Object.hasOwn(keys, event.key) || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  keys[event.key]();
};
byId("slider").oninput = (event) => show(frameNumber, Number(event.target.value));
byId("frame").onchange = (event) => show(Number(event.target.value), 0);
byId("frame").append(...frames.map(({ update, value }, number) => make("option", { value: number },
  `${update === null ? "The graph as read" : `Update ${number}: ${update}`}  (answer ${value})`)));
const isWide = frames.some((frame) => frame.nodes.some((node) => node.place[0] > 3.5));
document.querySelector("main").classList.toggle("wide-tree", isWide);
window.onresize = () => show(frameNumber, stepNumber);
show(0, 0);
