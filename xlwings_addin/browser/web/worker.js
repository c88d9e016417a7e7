// Starts Pyodide from the files packed into the page, and passes requests to session.py.

const FOLDER = "/files";
let python, session;

function decoded(base64) {
  if (Uint8Array.fromBase64) return Uint8Array.fromBase64(base64);
  const signs = atob(base64);
  const bytes = new Uint8Array(signs.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = signs.charCodeAt(i);
  return bytes;
}

async function unpacked(base64) {
  const stream = new Response(decoded(base64)).body.pipeThrough(new DecompressionStream("gzip"));
  const whole = new Uint8Array(await new Response(stream).arrayBuffer());
  let end = whole.indexOf(10) + 1;
  const index = JSON.parse(text(whole.subarray(0, end)));
  return new Map(index.map(([name, size]) => [name, whole.subarray(end, (end += size))]));
}

const text = (bytes) => new TextDecoder().decode(bytes);
const imported = (bytes) => import(URL.createObjectURL(new Blob([bytes], { type: "text/javascript" })));

async function start(packed) {
  // Where WebAssembly is switched off, Pyodide would wait for ever.
  await WebAssembly.compile(Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0));
  const runtime = await unpacked(packed.runtime);
  const site = unpacked(packed.site);
  // Pyodide asks for its files by address, and gets them from memory.
  const base = "packed:/";
  self.fetch = async (address) =>
    new Response(runtime.get(String(address).slice(base.length)), {
      headers: { "content-type": "application/wasm" },
    });
  const warn = console.warn;
  console.warn = (what) => (what instanceof Error ? postMessage({ broken: String(what) }) : warn(what));
  const { loadPyodide } = await imported(runtime.get("pyodide.mjs"));
  python = await loadPyodide({
    indexURL: base,
    packageBaseUrl: base,
    lockFileContents: text(runtime.get("pyodide-lock.json")),
    createPyodideModule: (await imported(runtime.get("pyodide.asm.mjs"))).default,
    async fsInit(FS, { sitePackages }) {
      for (const [name, bytes] of await site) put(FS, `${sitePackages}/${name}`, bytes);
    },
  });
  console.warn = warn;
  python.runPython("import gc; gc.disable()");
  const { Session } = python.pyimport("xlwings_addin.browser.session");
  python.runPython("gc.freeze()");
  session = Session((progress, share) => postMessage({ progress, share }));
  return {};
}

function put(FS, path, bytes) {
  FS.mkdirTree(path.slice(0, path.lastIndexOf("/")));
  FS.writeFile(path, bytes, { canOwn: true });
}

async function answer({ files, tables, ...request }) {
  const paths = [];
  // Each in a folder of its own, since two may have one name.
  async function taken(file) {
    const path = `${FOLDER}/${paths.length}/${file.name}`;
    put(python.FS, path, new Uint8Array(await file.arrayBuffer().catch(() => Promise.reject(file))));
    paths.push(path);
    return path;
  }
  try {
    Object.assign(request, { files: [], tables: {} });
    for (const file of files) request.files.push(await taken(file));
    for (const key in tables) request.tables[key] = await taken(tables[key]);
    const reply = JSON.parse(session.answer(JSON.stringify(request)));
    if (!reply.written) return reply;
    paths.push(reply.written);
    return { workbook: python.FS.readFile(reply.written) };
  } catch (error) {
    if (error instanceof File) return { unreadable: error.name };
    throw error;
  } finally {
    for (const path of paths) python.FS.unlink(path);
  }
}

let turn = Promise.resolve();
onmessage = ({ data }) => {
  turn = turn
    .then(() => (data.runtime ? start(data) : answer(data)))
    .then(postMessage, (error) => postMessage({ broken: String(error?.stack ?? error?.message ?? error) }));
};
