// The writers, on new and existing files.
import fc from 'fast-check';
import { oneOf, optionsFrom, since312eeef } from '../draw.js';

export const count = 600;

const TREE = {
  'old.txt': { text: 'old\r\n', mode: 0o600 },
  'old.json': '{\n    "name": "old",\n    "files": ["a", "b"]\n}\n',
  'untidy.json':
    '{ // top\r\n\t"name": "\\u006fld",\r\n\t"files": [\r\n\t\t9007199254740993, // long\r\n\t\t// above\r\n\t\t1.50,\r\n\t\t{ "a": 1 }\r\n\t],\r\n}',
  link: { link: 'old.txt' },
  directory: { directory: true },
};

/** The functions that `rewrite` and `rewriteJson` are given, by name. */
const CHANGES = {
  upperCase: (text) => text.toUpperCase(),
  rename: (json) => ({ ...json, name: 'new' }),
  push(json) {
    json.files.push('c');
  },
  unshift: (json) => json.files.unshift({ b: [1] }),
  drop: (json) => delete json.name,
  filter: (json) => ({ ...json, files: json.files.filter((_, index) => index !== 1) }),
  copyAfterChange: (json) => ({ ...Object.assign(json, { private: true }) }),
  replace: () => [1, { a: 2 }],
  keys: (json) => Object.keys(json),
  splice: (json) => json.files.splice(1, 1),
  reverse: (json) => json.files.reverse(),
};

const JSON_CHANGES = Object.keys(CHANGES).filter((name) => name !== 'upperCase');

const anyPath = oneOf('new.txt', 'new.txt', 'missing/new.txt', 'old.txt', 'link', 'directory', 'new.gz');
const text = oneOf('', 'one', 'é\n', 'a\nb\n');
const value = fc.jsonValue({ maxDepth: 3 });

function write(methods, path, ...parameters) {
  return fc.record({
    method: oneOf(...methods),
    path,
    parameters: fc.tuple(...parameters),
    async: fc.boolean(),
    tree: fc.constant(TREE),
  });
}

export function calls(release) {
  const output = { parents: [true], mode: [0o640], ...since312eeef(release, { overwrite: [false], atomic: [false] }) };
  const encoding = ['latin1', 'utf16le'];
  return fc.oneof(
    write(['write'], anyPath, text, optionsFrom({ ...output, encoding, atomic: [true, false] }, 3)),
    write(['append', 'appendLine'], anyPath, text, optionsFrom({ parents: [true], encoding }, 3)),
    write(['writeJson'], anyPath, value, optionsFrom({ ...output, indent: [0, 4, '\t'] }, 3)),
    write(['writeYaml', 'writeYaml', 'writeSerialized'], anyPath, value, optionsFrom(output, 3)),
    write(['rewrite'], anyPath, oneOf('upperCase')),
    ...since312eeef(release, [write(['rewriteJson'], oneOf('old.json', 'untidy.json'), oneOf(...JSON_CHANGES))]),
  );
}

export function perform({ method, path, parameters }, { Path, on }) {
  const [first, ...rest] = parameters;
  return on(Path.of(path))[method](method.startsWith('rewrite') ? CHANGES[first] : first, ...rest);
}
