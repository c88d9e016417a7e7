// The form: what is entered for each template, and the fields that show it.

const entries = new Map();
const analysis = () => described().analyses[byId("analysis").value];
const fieldsOf = (own) => own.groups.flatMap((group) => group.fields);
const same = (a, b) => JSON.stringify(a ?? "") === JSON.stringify(b ?? "");

// The analyses of one template share their inputs, as they share a workbook.
function entered() {
  const { template } = analysis();
  if (!entries.has(template)) {
    entries.set(template, {
      files: [],
      values: {}, // by field: a text, rows of texts, or a file
      brought: {}, // the values that came with an example or a workbook
      workbook: null, // what Python found in a filled one
      opened: {}, // by the group's number
    });
  }
  return entries.get(template);
}

// Values that came with the former data go with them, or they would pass for the new data's.
function takeData(files, brought = {}, workbook = null) {
  const own = entered();
  const isWhole = workbook || Object.keys(brought).length;
  const kept = Object.entries(own.values).filter(([key, value]) => !isWhole && !same(value, own.brought[key]));
  const values = { ...Object.fromEntries(kept), ...structuredClone(brought) };
  Object.assign(own, { files, brought, workbook, values });
  showForm();
}

function takeExample() {
  const { example, table } = analysis();
  const fileOf = ([name, base64]) => new File([Uint8Array.from(atob(base64), (sign) => sign.charCodeAt(0))], name);
  const { [table]: main, ...further } = example.files;
  const tables = Object.entries(further).map(([key, file]) => [key, fileOf(file)]);
  takeData(main ? [fileOf(main)] : [], { ...example.values, ...Object.fromEntries(tables) });
}

// A workbook's cells are read from the workbook, unless their fields were changed.
function inputs() {
  const { files, values, workbook } = entered();
  const request = { files, tables: {}, values: {} };
  for (const { key, kind } of fieldsOf(analysis())) {
    if (kind === "file") {
      if (values[key]) request.tables[key] = values[key];
    } else if (!same(values[key], workbook?.values[key])) request.values[key] = values[key] ?? "";
  }
  return request;
}

function showAnalyses() {
  const select = byId("analysis");
  const chosen = select.value;
  const options = Object.entries(described().analyses).map(([key, { name }]) => new Option(name, key));
  select.replaceChildren(...options);
  if (chosen) select.value = chosen;
}

function showForm() {
  const { purpose, table, several, groups } = analysis();
  const { files } = entered();
  byId("purpose").textContent = purpose;
  byId("file").multiple = several;
  byId("files").textContent = files.map((file) => file.name).join("\n") || word(table ? "drop" : "drop_workbook");
  byId("drop").classList.toggle("filled", files.length > 0);
  byId("remove").hidden = !files.length;
  byId("groups").replaceChildren(...groups.map(groupOf));
}

function groupOf({ heading, note, fields }, number) {
  const { values, opened } = entered();
  const name = fields[0].key;
  // A forgotten warranty limit would lower the figure.
  const matters = number === 0 || fields.some((field) => field.needed || field.key === "warranty_months" || values[field.key]);
  const group = make("details", { open: opened[name] ?? matters }, make("summary", {}, heading));
  group.firstChild.onclick = () => void (opened[name] = !group.open);
  if (note) group.append(make("p", { className: "hint" }, note));
  group.append(...fields.map(fieldOf));
  return group;
}

function fieldOf(field) {
  const id = `field-${field.key}`;
  if (field.kind === "rows") return rowsOf(field, id);
  const control = { text: textOf, choice: choiceOf, file: fileOf }[field.kind](field, id);
  const row = make("div", { className: `field ${field.kind}` }, make("label", { htmlFor: id }, field.label), control);
  row.classList.toggle("needed", field.needed);
  row.classList.toggle("wide", field.choices.some(([, label]) => label.length > 18));
  if (field.hint) {
    row.append(make("p", { className: "hint", id: `${id}-hint` }, field.hint));
    control.setAttribute("aria-describedby", `${id}-hint`);
  }
  return row;
}

function textOf({ key, default: placeholder }, id) {
  const { values } = entered();
  const input = make("input", { id, placeholder, value: values[key] ?? "" });
  input.oninput = () => void (values[key] = input.value);
  return input;
}

function choiceOf({ key, choices, default: usual }, id) {
  const { values } = entered();
  const options = choices.map(([value, label]) => new Option(label, value === usual ? "" : value));
  if (!usual) options.unshift(new Option("–", ""));
  const value = values[key] ?? "";
  // A workbook's cell may hold anything.
  if (!options.some((option) => option.value === value)) options.push(new Option(value, value));
  const select = Object.assign(make("select", { id }, ...options), { value });
  select.oninput = () => void (values[key] = select.value);
  return select;
}

function fileOf({ key }, id) {
  const { values, workbook, files } = entered();
  const input = make("input", { type: "file", hidden: true, id: `${id}-file` });
  const button = make("button", { id, type: "button" });
  const name = make("span", { className: "hint" });
  function take(file) {
    values[key] = file;
    input.value = "";
    button.textContent = word(file ? "remove" : "choose");
    name.textContent = file?.name ?? (workbook?.tables.includes(key) ? files[0].name : "");
  }
  input.onchange = () => take(input.files[0]);
  button.onclick = () => {
    if (!values[key]) return input.click();
    take(undefined);
    button.dispatchEvent(new Event("input", { bubbles: true }));
  };
  take(values[key]);
  return make("div", {}, input, button, name);
}

function rowsOf({ key, columns }, id) {
  const { values } = entered();
  const body = make("tbody");
  const read = () => [...body.rows].map((row) => [...row.querySelectorAll("input")].map((input) => input.value));
  function add(row = []) {
    const cells = columns.map((ariaLabel, i) => make("td", {}, make("input", { ariaLabel, value: row[i] ?? "" })));
    return body.appendChild(make("tr", {}, ...cells)).querySelector("input");
  }
  for (const row of values[key] ?? []) add(row);
  add().id = id;
  body.oninput = () => void (values[key] = read().filter((row) => row.some(Boolean)));
  const head = make("thead", {}, make("tr", {}, ...columns.map((label) => make("th", {}, label))));
  const more = make("button", { type: "button", onclick: () => add().focus() }, word("add_row"));
  return make("div", { className: "rows" }, make("table", {}, head, body), more);
}

// Marks the fields that a refusal names, and gives the first.
function markFields(keys) {
  for (const marked of document.querySelectorAll("[aria-invalid]")) marked.ariaInvalid = null;
  const controls = keys.map((key) => byId(`field-${key}`)).filter(Boolean);
  for (const control of controls) {
    control.ariaInvalid = "true";
    control.closest("details").open = true;
  }
  return controls[0];
}
