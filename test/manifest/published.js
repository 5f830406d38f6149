// A small release, and a list of it in each form. The lists come from the real tool where Debian has one.
import { createHash } from 'node:crypto';
import { needs, sh } from '../support/programs.js';
import { scratch } from '../support/trees.js';

// gpg wraps a digest differently after a short name, a long one, and one that fills the line.
const LONG_NAME = 'project-with-a-very-long-name-1.2.3-bin-with-all-optional-parts-linux-x86_64.zip';
export const RELEASE = { 'pkg.tgz': 'hello\n', 'sub/tool_2.13-3.7.0.tar.gz': 'a tool\n', [LONG_NAME]: 'all of it\n' };
export const NAMES = Object.keys(RELEASE);

const FILES = NAMES.join(' ');
export const hash = (algorithm, text, encoding = 'hex') => createHash(algorithm).update(text).digest(encoding);

/** A form that no program here writes. `line` gets a file's name, its size, and a function that gives its digests. */
function written(line, heading = '') {
  const lines = Object.entries(RELEASE).map(([name, text]) =>
    line(name, text.length, (algorithm, encoding) => hash(algorithm, text, encoding)),
  );
  return { text: `${heading}${lines.join('\n')}\n` };
}

const printed = (command, ...programs) => ({ command, programs: [command.split(' ')[0], ...programs] });

const GPG = 'gpg --homedir "$keys" --batch --quiet';
const clearSigned = `{ ${GPG} --passphrase '' --pinentry-mode loopback --quick-gen-key test@example.invalid ed25519; ${GPG} --clearsign; gpgconf --homedir "$keys" --kill all; }`;
const signified = `{ signify-openbsd -G -n -p "$keys/k.pub" -s "$keys/k.sec"; signify-openbsd -S -e -s "$keys/k.sec" -m - -x -; }`;
const RELEASE_FILE = `apt-ftparchive -o APT::FTPArchive::Release::Origin=Test ${NAMES.map((name) => `-o APT::FTPArchive::Release::Patterns::=${name.replace('sub/', '')}`).join(' ')} release .`;

/** Each form with the name that such a list is published under. */
export const FORMS = [
  { form: 'GNU', name: 'SHA256SUMS', ...printed(`sha256sum ${FILES}`) },
  { form: 'GNU, binary', name: 'MD5SUMS', ...printed(`md5sum -b ${FILES}`) },
  { form: 'BSD', name: 'CHECKSUM', ...printed(`sha256sum --tag ${FILES}`) },
  { form: 'BSD in base64', name: 'SHA256', ...printed(`rhash --bsd --sha256 --base64 ${FILES}`) },
  { form: 'GNU in base64', name: 'SHA256SUMS', ...printed(`rhash --sha256 --base64 ${FILES}`) },
  {
    form: 'signify',
    name: 'SHA256.sig',
    ...printed(`rhash --bsd --sha256 --base64 ${FILES} | ${signified}`, 'signify-openbsd'),
  },
  ...['md5', 'sha1', 'sha224', 'sha256', 'sha384', 'sha512'].map((algorithm) => ({
    form: `gpg --print-md ${algorithm}`,
    name: `release.${algorithm}`,
    ...printed(`${GPG} --print-md ${algorithm} ${FILES}`),
  })),
  { form: 'gpg --print-mds', name: 'release.mds', ...printed(`${GPG} --print-mds ${FILES}`) },
  { form: "Debian's Release", name: 'Release', ...printed(RELEASE_FILE) },
  { form: "Debian's InRelease", name: 'InRelease', ...printed(`${RELEASE_FILE} | ${clearSigned}`, 'gpg') },
  { form: 'SFV', name: 'release.sfv', ...printed(`rhash --sfv ${FILES} | grep -v '^;'`) },
  { form: 'rhash', name: 'release.sha256', ...printed(`rhash --md5 --sha256 ${FILES}`) },
  { form: 'hashdeep', name: 'list', ...printed(`hashdeep -j0 -l ${FILES} | grep -v '^##'`) },
  { form: 'one space', name: 'SHA256SUMS', ...written((name, size, digest) => `${digest('sha256')} ${name}`) },
  { form: 'name: HEX', name: 'SHA256SUMS', ...written((name, size, digest) => `${name}: ${digest('sha256')}`) },
  { form: 'HEX SIZE name', name: 'list', ...written((name, size, digest) => `${digest('sha256')} ${size} ${name}`) },
  {
    form: 'HEX SIZE name, aligned',
    name: 'list',
    ...written((name, size, digest) => ` ${digest('sha1')} ${String(size).padStart(8)} ${name}`),
  },
  {
    form: "Gentoo's Manifest",
    name: 'Manifest',
    ...written(
      (name, size, digest) => `DIST ${name} ${size} BLAKE2B ${digest('blake2b512')} SHA512 ${digest('sha512')}`,
    ),
  },
  {
    form: "Gentoo's DIGESTS",
    name: 'stage3.DIGESTS',
    ...written(
      (name, size, digest) =>
        `# BLAKE2B HASH\n${digest('blake2b512')}  ${name}\n# SHA512 HASH\n${digest('sha512')}  ${name}`,
    ),
  },
  {
    form: "FreeBSD's distinfo",
    name: 'distinfo',
    ...written(
      (name, size, digest) => `SHA256 (${name}) = ${digest('sha256')}\nSIZE (${name}) = ${size}`,
      'TIMESTAMP = 1700000000\n',
    ),
  },
  {
    form: "pkgsrc's distinfo",
    name: 'distinfo',
    ...written(
      (name, size, digest) => `BLAKE2s (${name}) = ${digest('blake2s256')}\nSize (${name}) = ${size} bytes`,
      '$NetBSD: distinfo,v 1.7 2024/01/01 00:00:00 someone Exp $\n\n',
    ),
  },
  {
    form: "Debian's .changes",
    name: 'pkg.changes',
    ...written(
      (name, size, digest) => ` ${digest('md5')} ${size} utils optional ${name}`,
      'Format: 1.8\nChanges:\n pkg (1.0) unstable; urgency=low\n .\n   * Note: first\nFiles:\n',
    ),
  },
  {
    form: 'integrity strings',
    name: 'list',
    ...written((name, size, digest) => `sha384-${digest('sha384', 'base64')}  ${name}`),
  },
  {
    form: 'RECORD',
    name: 'RECORD',
    ...written((name, size, digest) => `${name},sha256=${digest('sha256', 'base64url')},${size}`),
  },
  {
    form: 'certutil',
    name: 'list',
    ...written(
      (name, size, digest) =>
        `SHA256 hash of ${name}:\n${digest('sha256')}\nCertUtil: -hashfile command completed successfully.`,
    ),
  },
  {
    form: 'Export-Csv',
    name: 'list',
    ...written((name, size, digest) => `"SHA256","${digest('sha256')}","${name}"`, '"Algorithm","Hash","Path"\n'),
  },
  {
    form: 'Format-List',
    name: 'list',
    ...written((name, size, digest) => `Algorithm : SHA256\nHash      : ${digest('sha256')}\nPath      : ${name}\n`),
  },
  {
    form: "PowerShell's table",
    name: 'list',
    ...written(
      (name, size, digest) => `SHA256    ${digest('sha256')} ${name}`,
      'Algorithm Hash Path\n--------- ---- ----\n',
    ),
  },
];

/** The text of a form's list. The test is skipped if its program is missing. */
export function textOf({ text, command, programs }, context) {
  if (text !== undefined) return text;
  needs(context, ...programs);
  return sh(`keys=${scratch()}; { ${command}; } 2>/dev/null`, scratch(RELEASE));
}
