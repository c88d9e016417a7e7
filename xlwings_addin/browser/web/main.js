// What the controls do.

let python;
let isReady = false;
let tasks = 0; // asked of Python and not yet done
let changes = 0; // counts the edits, to tell whether a result is still that of the form
let runAskedAt;
let queue = Promise.resolve();
let lastRun; // whose result Python holds

function say(key, detail = "") {
  byId("status").dataset.word = key;
  showProgress(`${word(key)} ${detail}`.trim());
}

// Without a share, the bar only shows that something is going on.
function showProgress(sentence, share) {
  byId("status").textContent = sentence;
  if (share) byId("progress").value = share;
  else byId("progress").removeAttribute("value");
}

function showBusy() {
  const isBusy = tasks > 0 || (!isReady && !python.isStopped);
  byId("progress").hidden = !isBusy;
  byId("stop").hidden = !(tasks > 0 && isReady);
  byId("outcome").ariaBusy = String(isBusy);
}

async function startPython() {
  isReady = false;
  const own = (python = new Python(showProgress));
  showBusy();
  const { broken } = await own.started;
  isReady = !broken;
  if (broken) {
    showRefusal(word("cannot_start"), broken);
    say("no_result");
  } else if (tasks) say("working");
  else if (byId("status").dataset.word === "starting") say("ready");
  showBusy();
}

// One after the other: a run must wait for what a dropped workbook puts into the form.
function inTurn(task) {
  const own = python;
  tasks++;
  showBusy();
  queue = queue
    .then(() => (own === python ? task() : null))
    .catch((error) => showRefusal(word("fault"), String(error.stack)))
    .then(() => (tasks--, showBusy()));
}

// Gives Python's reply, or shows why there is none.
async function ask(request) {
  if (!python.isStopped) say(isReady ? "working" : "starting");
  const own = { analysis: byId("analysis").value, language: byId("language").value };
  const reply = await python.ask({ ...own, files: [], tables: {}, values: {}, ...request });
  if (reply.stopped || !isReady) return null;
  const details = reply.fault ?? reply.broken;
  if (!(details || reply.questions || reply.unreadable)) return say("done"), reply;
  clearOutcome();
  if (details) showRefusal(word("fault"), details);
  else if (reply.questions) showQuestions(reply.questions);
  else showRefusal(`${word("unreadable")} ${reply.unreadable}`);
  say("no_result");
  const marked = byId("questions").hasChildNodes() ? null : markFields(reply.fields ?? []);
  turnToOutcome();
  marked?.focus({ preventScroll: matchMedia("(max-width: 1150px)").matches });
  if (reply.broken) startPython();
  return null;
}

function changed() {
  changes++;
  markStale(true);
}

async function run() {
  const before = changes;
  const request = { analysis: byId("analysis").value, language: byId("language").value };
  const asked = inputs();
  const wasAt = document.activeElement;
  markStale(true);
  byId("stale").hidden = true;
  const reply = await ask({ action: "run", ...request, ...asked });
  if (!reply) return;
  lastRun = { request, name: asked.files[0]?.name.replace(/\.[^.]*$/, "") ?? "weibull" };
  clearOutcome();
  showResult(reply, (target) => inTurn(() => turnTo(target)));
  markStale(changes !== before);
  if (document.activeElement === wasAt) turnToOutcome();
}

async function turnTo(target) {
  const reply = await ask({ action: "show", ...lastRun.request, target });
  if (reply) showSheet(reply);
}

async function save(action) {
  const name = `${lastRun.name}_${lastRun.request.analysis}${action === "share" ? "_shared" : ""}.xlsx`;
  const reply = await ask({ action, ...lastRun.request, target: "/tmp/workbook.xlsx" });
  if (!reply) return;
  download(name, reply.workbook);
  say("saved", name);
}

function takeFiles(files) {
  if (!files.length) return;
  const chosen = byId("analysis").value;
  const former = { ...entered() };
  takeData(files);
  changed();
  if (!python.isStopped) clearOutcome();
  inTurn(async () => {
    const workbook = await ask({ action: "look", files });
    if (!workbook) return;
    say("ready");
    if (!workbook.analysis || byId("analysis").value !== chosen || entered().files !== files) return;
    Object.assign(entered(), former); // the workbook may be of another template
    byId("analysis").value = workbook.analysis;
    takeData(files, workbook.values, workbook);
  });
}

function showAll() {
  showWords();
  showAnalyses();
  showForm();
}

byId("language").value = navigator.language.startsWith("de") ? "de" : "en";
byId("language").onchange = () => {
  const hasOutcome = byId("empty").hidden;
  showAll();
  changed();
  if (python.isStopped) showRefusal(word("cannot_start"), python.lastWord.broken);
  else if (hasOutcome) inTurn(run);
};
byId("analysis").onchange = showForm;
byId("form").addEventListener("input", changed);
byId("form").onsubmit = (event) => {
  event.preventDefault();
  if (runAskedAt !== changes || !tasks) inTurn(run); // a second click starts no second run
  runAskedAt = changes;
};
byId("choose").onclick = () => byId("file").click();
byId("file").onchange = ({ target }) => {
  takeFiles([...target.files]);
  target.value = "";
};
byId("example").onclick = () => (takeExample(), changed());
byId("remove").onclick = () => (takeData([]), changed(), byId("choose").focus());
byId("stop").onclick = () => {
  python.stop();
  startPython();
  clearOutcome();
  say("stopped");
  byId("run").focus();
};
byId("save").onclick = () => inTurn(() => save("save"));
byId("share").onclick = () => inTurn(() => save("share"));
byId("print").onclick = () => print();

// Anywhere on the page: a file dropped beside the target would replace the page with itself.
for (const type of ["dragover", "dragleave", "drop"]) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    byId("drop").classList.toggle("over", type === "dragover");
    if (type === "drop") takeFiles([...event.dataTransfer.files]);
  });
}

showAll();
say("starting");
startPython();
