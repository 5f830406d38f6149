// Traits of disks that take several spellings for one name.
const fs = require('node:fs');
const { basename, dirname } = require('node:path');
const { look, PATH_PARAMETERS } = require('./model.cjs');

const FOLLOWING =
  'access appendFile chmod chown open opendir readdir readFile realpath stat truncate utimes writeFile'.split(' ');

function namesIn(directory) {
  try {
    return fs.readdirSync(directory);
  } catch {
    return [];
  }
}

/** `key` is equal for the spellings of one name, and `stored` gives the spelling in which a new name is kept. */
function folding({ key, stored = (name) => name }) {
  /** The path as the real disk spells it. */
  function actual(path, follow, hops = 0) {
    if (hops > 40 || dirname(path) === path || look(path, { follow })) return path;
    if (path.endsWith('/')) return `${actual(path.slice(0, -1), true, hops)}/`;
    const parent = actual(dirname(path), true, hops);
    const name = basename(path);
    const listed = namesIn(parent).find((other) => key(other) === key(name));
    const own = `${parent}/${listed ?? stored(name)}`;
    if (!follow || !look(own)?.isSymbolicLink() || look(own, { follow })) return own;
    // The link's text may be in another spelling too.
    const text = fs.readlinkSync(own);
    const target = actual(text.startsWith('/') ? text : `${parent}/${text}`, true, hops + 1);
    return look(target, { follow }) ? target : own;
  }

  function trait({ name, parameters, root }, proceed) {
    const places = (PATH_PARAMETERS[name] ?? []).filter((index) => typeof parameters[index] === 'string');
    const changed = [...parameters];
    for (const index of places) {
      const path = parameters[index];
      if (path.startsWith(root) || !path.startsWith('/')) changed[index] = actual(path, FOLLOWING.includes(name));
    }
    // A rename to another spelling of the same name changes the spelling.
    if (name === 'rename' && places.length === 2 && changed[0] === changed[1]) {
      changed[1] = `${dirname(changed[1])}/${stored(basename(parameters[1]))}`;
    }
    try {
      return proceed(changed);
    } catch (error) {
      for (const index of places) {
        if (error.path === changed[index]) error.path = parameters[index];
        if (error.dest === changed[index]) error.dest = parameters[index];
      }
      throw error;
    }
  }
  return Object.assign(trait, { key, stored });
}

const caseAndForm = (name) => name.normalize('NFD').toLowerCase();

module.exports = {
  /** NTFS through Win32: Microsoft's "Naming Files, Paths, and Namespaces" says not to assume case sensitivity. */
  ignoresCase: folding({ key: (name) => name.toLowerCase() }),
  /** Apple File System Guide, FAQ: the case-insensitive variant preserves the normal form, and is not sensitive to it. */
  ignoresCaseAndForm: folding({ key: caseAndForm }),
  /** The same FAQ: HFS+ does not preserve the form, and keeps names in Normalization Form D. */
  storesDecomposed: folding({ key: caseAndForm, stored: (name) => name.normalize('NFD') }),
};
