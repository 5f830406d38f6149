// Other tools' checksum lists, in each form that a release read.
import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { oneOf, optionsFrom, since312eeef } from '../draw.js';

export const count = 300;

const eachFile = (line) => (files, tag) => files.map((file) => line(file, tag));

/** Each form gives the lines of a list, from files with `name`, `hex` and `size`, and the algorithm's name. */
const FIRST_FORMS = {
  gnu: eachFile(({ name, hex }) => `${hex}  ${name}`),
  binary: eachFile(({ name, hex }) => `${hex.toUpperCase()} *${name}`),
  oneSpace: eachFile(({ name, hex }) => `${hex} ${name}`),
  dotted: eachFile(({ name, hex }) => `${hex}  ./${name}`),
  bsd: eachFile(({ name, hex }, tag) => `${tag} (${name}) = ${hex}`),
  openssl: eachFile(({ name, hex }, tag) => `${tag}(${name})= ${hex}`),
};
const LATER_FORMS = {
  fsum: eachFile(({ name, hex }, tag) => `${hex} ?${tag}*${name}`),
  rhash: eachFile(({ name, hex }) => `${name} ${hex}`),
  certutil: ([{ name, hex }], tag) => [
    `${tag} hash of ${name}:`,
    hex,
    'CertUtil: -hashfile command completed successfully.',
  ],
  record: eachFile(
    ({ name, hex, size }, tag) =>
      `${name},${tag.toLowerCase()}=${Buffer.from(hex, 'hex').toString('base64url')},${size}`,
  ),
  hashdeep: (files, tag) => [
    '%%%% HASHDEEP-1.0',
    `%%%% size,${tag.toLowerCase()},filename`,
    ...files.map(({ name, hex, size }) => `${size},${hex},${name}`),
  ],
  powershell: (files, tag) => [
    '"Algorithm","Hash","Path"',
    ...files.map(({ name, hex }) => `"${tag}","${hex.toUpperCase()}","${name}"`),
  ],
};
const FORMS = { ...FIRST_FORMS, ...LATER_FORMS };

const NAMES = ['a.tgz', 'sub/b.txt', 'two words.txt', 'é.txt', '01 intro.mp3', 'x (1).zip', 'a=b', 'note: c', 'cafe'];

function callFor({ form, tag, names, fate, newline, comment, ...rest }) {
  const files = names.map((name) => ({
    name,
    size: Buffer.byteLength(name),
    hex: createHash(tag).update(name).digest('hex'),
  }));
  const lines = [...comment, ...FORMS[form](files, tag)];
  const tree = { tree: { directory: true }, 'tree/unlisted': '', SUMS: lines.join(newline) + newline };
  for (const name of names) tree[`tree/${name}`] = name;
  if (fate === 'changed') tree[`tree/${names[0]}`] = 'other';
  if (fate === 'removed') delete tree[`tree/${names[0]}`];
  return { form, ...rest, tree };
}

export function calls(release) {
  const parts = {
    form: oneOf(...Object.keys({ ...FIRST_FORMS, ...since312eeef(release, LATER_FORMS) })),
    tag: oneOf('MD5', 'SHA1', 'SHA256', 'SHA512'),
    names: fc.shuffledSubarray(NAMES, { minLength: 1, maxLength: 3 }),
    fate: oneOf('same', 'same', 'changed', 'removed'),
    newline: oneOf('\n', '\r\n'),
    comment: oneOf([], [], ['# Made for release 1.0', '']),
    method: oneOf('verify', 'verify', 'read'),
    options: optionsFrom({ strict: [true], ...since312eeef(release, { ignoreMissing: [true] }) }),
    async: fc.boolean(),
  };
  return fc.record(parts).map(callFor);
}

export function perform({ method, options, path = 'tree', list = 'SUMS' }, { Path, DirectoryDigest, on }) {
  return method === 'read' ? on(DirectoryDigest).read(list) : on(Path.of(path)).verify(list, options);
}
