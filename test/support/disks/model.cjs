// Makes `node:fs` itself behave as another disk does below one directory. pathsum then takes it for the real disk, and
// uses its shortcuts and workers, which `withFs` would turn off.
//
// A trait is a function `(call, proceed) => result` that stands around each call. `call` has the method's `name`, its
// `parameters` with paths as strings, and the `root`. `proceed(parameters)` hands on to the next trait, and in the end
// to the real disk. A trait's own calls of `node:fs` reach the real disk. All state is on that disk, so that threads and
// processes agree.
const fs = require('node:fs');
const { syncBuiltinESMExports } = require('node:module');
const { isUtf8 } = require('node:buffer');

/** For each method that takes paths, the places of those among its parameters. */
const PATH_PARAMETERS = {
  ...Object.fromEntries(
    'access appendFile chmod chown lchown lstat lutimes mkdir open opendir readdir readFile readlink realpath rmdir stat truncate unlink utimes writeFile'
      .split(' ')
      .map((name) => [name, [0]]),
  ),
  copyFile: [0, 1],
  link: [0, 1],
  rename: [0, 1],
  symlink: [1],
};
const DESCRIPTOR_CALLS = ['fstat', 'fchown'];

let isInside = false;

/** Runs `action` on the real disk. */
function unmodelled(action) {
  const before = isInside;
  isInside = true;
  try {
    return action();
  } finally {
    isInside = before;
  }
}

function refusal(code, syscall, path) {
  return Object.assign(new Error(`${code}: refused by the model, ${syscall} '${path}'`), { code, syscall, path });
}

/** The status on the real disk, or `undefined` if there is none for any reason. */
function look(path, { follow = false, bigint = false } = {}) {
  try {
    return (follow ? fs.statSync : fs.lstatSync)(path, { bigint, throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

function asText(path) {
  return Buffer.isBuffer(path) && isUtf8(path) ? path.toString() : path;
}

/** The call as the traits take it, or `undefined` if it does not concern the model. */
function describe(name, given, root) {
  if (DESCRIPTOR_CALLS.includes(name)) return { name, parameters: given, root };
  const places = PATH_PARAMETERS[name];
  const parameters = given.map((value, index) => (places.includes(index) ? asText(value) : value));
  const paths = places.map((index) => String(parameters[index]));
  const isBelowRoot = (path) => (path.startsWith('/') ? path : `${process.cwd()}/${path}`).startsWith(root);
  const isStatus = name === 'stat' || name === 'lstat';
  return isStatus || paths.some(isBelowRoot) ? { name, parameters, root } : undefined;
}

function runThrough(traits, call, original) {
  const [trait, ...rest] = traits;
  if (!trait) return original(...call.parameters);
  return trait(call, (parameters = call.parameters) => runThrough(rest, { ...call, parameters }, original));
}

function modelledPair(name, originalSync, originalAsync, traits, root) {
  function modelledSync(...given) {
    const call = isInside ? undefined : describe(name, given, root);
    return call ? unmodelled(() => runThrough(traits, call, originalSync)) : originalSync(...given);
  }
  function modelledAsync(...given) {
    const parameters = given.slice(0, -1);
    const done = given.at(-1);
    // Opening a FIFO waits for its other end, and must not hold this thread meanwhile.
    const mayBlock = () => /^(?:open|\w+File)$/.test(name) && look(parameters[0], { follow: true })?.isFIFO();
    if (isInside || !describe(name, parameters, root) || unmodelled(mayBlock)) return originalAsync(...given);
    let outcome;
    try {
      outcome = [null, modelledSync(...parameters)];
    } catch (error) {
      outcome = [error];
    }
    // A real call of no consequence, so that the answer comes by the event loop, as the true one would.
    fs.exists('/', () => done(...outcome));
  }
  return { sync: modelledSync, async: modelledAsync };
}

/** Puts the traits on `node:fs`, and gives the function that takes them off. */
function install({ traits, platform }, root) {
  const undo = [];
  function replace(holder, key, value) {
    const before = holder[key];
    undo.push(() => (before === undefined ? delete holder[key] : (holder[key] = before)));
    holder[key] = value;
  }
  for (const name of [...Object.keys(PATH_PARAMETERS), ...DESCRIPTOR_CALLS]) {
    const [syncHolder, syncKey] = name === 'realpath' ? [fs.realpathSync, 'native'] : [fs, `${name}Sync`];
    const [asyncHolder, asyncKey] = name === 'realpath' ? [fs.realpath, 'native'] : [fs, name];
    const pair = modelledPair(name, syncHolder[syncKey], asyncHolder[asyncKey], traits, root);
    replace(syncHolder, syncKey, pair.sync);
    replace(asyncHolder, asyncKey, pair.async);
  }
  if (platform) replace(fs, Symbol.for('pathsum.platform'), platform);
  syncBuiltinESMExports();
  return () => {
    for (const step of undo) step();
    syncBuiltinESMExports();
  };
}

module.exports = { install, look, PATH_PARAMETERS, refusal, unmodelled };
