import { createHash } from 'node:crypto';

const CONTENT = 'hello\n';
const digest = (algorithm, encoding = 'hex') => createHash(algorithm).update(CONTENT).digest(encoding);
const HEX = digest('sha256');
const IN_GROUPS = HEX.toUpperCase().match(/.{8}/g).join(' ');

/** A call that verifies one good file. `example` ties it to its entry. */
function callWith(example, text, list = 'SUMS') {
  return { example, method: 'verify', list, tree: { 'tree/a.tgz': CONTENT, [list]: text } };
}

function saysFileIsGood({ value }) {
  const countOf = (field) => value?.[field].$entries.length;
  return countOf('unchanged') === 1 && countOf('changed') === 0 && countOf('removed') === 0;
}

export const accepted = [
  {
    reason: 'Published lists are read. The releases refused them, or called a good file changed or removed.',
    examples: [
      callWith('published', `a.tgz: ${IN_GROUPS}\n`),
      callWith('published', `a.tgz: ${HEX}\n`),
      callWith('published', `${HEX} 6 a.tgz\n`),
      callWith('published', `DIST a.tgz 6 BLAKE2B ${digest('blake2b512')} SHA512 ${digest('sha512')}\n`),
      callWith(
        'published',
        `# BLAKE2B HASH\n${digest('blake2b512')}  a.tgz\n# SHA512 HASH\n${digest('sha512')}  a.tgz\n`,
      ),
      callWith('published', `Origin: Test\nSHA256:\n ${HEX} 6 a.tgz\n`),
      callWith('published', `TIMESTAMP = 1700000000\nSHA256 (a.tgz) = ${HEX}\nSIZE (a.tgz) = 6\n`),
      callWith('published', `SHA256 (a.tgz) = ${digest('sha256', 'base64')}\n`),
      callWith('published', `${HEX}  -\n`, 'a.tgz.sha256'),
    ],
    matches: ({ call, after }) => call.example === 'published' && saysFileIsGood(after),
  },
  {
    reason:
      'A line in no known form is refused. The releases took its other fields for a name, which was then removed.',
    examples: [callWith('unknown', `a.tgz 6 ${HEX}\n`), callWith('unknown', `${HEX} = a.tgz\n`)],
    matches: ({ call, after }) => call.example === 'unknown' && after.error?.code === 'ERR_INVALID_MANIFEST',
  },
  {
    reason: 'A string that is a digest, and the name of no file, is checked. The releases gave ENOENT.',
    examples: [
      { example: 'digest', method: 'verify', path: 'a.tgz', list: `sha256:${HEX}`, tree: { 'a.tgz': CONTENT } },
    ],
    matches: ({ call, after }) => call.example === 'digest' && saysFileIsGood(after),
  },
];
