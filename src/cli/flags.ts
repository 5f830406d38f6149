// The flags of each command, from which both the parser and the help are made.

export interface Flag {
  readonly help: string;
  /** What the value is called in the help. Without it, the flag is a switch. */
  readonly value?: string;
  readonly kind?: 'list' | 'number';
  readonly short?: string;
  /** The switch is on by default, and is turned off by `--no-`. */
  readonly negated?: boolean;
}

export type Flags = Readonly<Record<string, Flag>>;

export const TREE_FLAGS: Flags = {
  glob: { value: 'PATTERN', kind: 'list', help: 'only files that match; may be repeated' },
  filter: { value: 'RULE', kind: 'list', help: '+REGEXP or -REGEXP; the last that matches decides' },
  exclude: { value: 'PATTERN', kind: 'list', help: 'leave out, in .gitignore syntax; may be repeated' },
  gitignore: { help: "obey the tree's .gitignore files and leave out .git" },
  'gitignore-parents': { help: 'also obey those above it in its repository, and .git/info/exclude' },
  dot: { negated: true, help: 'leave out dotfiles' },
  symlinks: { value: 'HOW', help: 'record (default), follow or skip' },
  'max-depth': { value: 'N', kind: 'number', help: 'go no deeper; 1 takes the children alone' },
  'case-sensitive': { negated: true, help: 'patterns match in any letter case' },
  'one-file-system': { help: 'enter no mount point' },
  'allow-empty': { negated: true, help: 'fail if nothing is selected' },
  'empty-dirs': { help: 'empty directories count' },
  modes: { help: 'the executable bit counts' },
  normalize: { value: 'FORM', help: 'take names in Unicode form NFC or NFD' },
  algorithm: { value: 'NAME', help: 'sha256 (default), sha512, sha1, md5, crc32, blake3, xxh3, ...' },
  scheme: { value: 'NAME', help: 'manifest (default), git or content' },
  cache: { value: 'FILE', help: 'remember digests there, and read only changed files' },
  'on-error': { value: 'HOW', help: 'throw (default), or collect to go on and report at the end' },
  threads: { value: 'N', kind: 'number', help: 'default: one for each core' },
};

export const GENERAL_FLAGS: Flags = {
  progress: { negated: true, help: 'show no progress bar on a terminal' },
  quiet: { short: 'q', help: 'print only what differs or fails' },
  color: { value: 'WHEN', help: 'auto (default), always or never' },
  help: { short: 'h', help: 'show this help' },
  version: { short: 'V', help: 'show the version' },
};

const NEWLINE: Flag = { value: 'HOW', help: 'keep (default), or lf to take CRLF as LF in text files' };

const LIST_FLAGS: Flags = {
  newline: NEWLINE,
  base: { value: 'DIR', help: "the directory that a list's absolute names start with" },
  encoding: { value: 'NAME', help: 'of a list that is not in UTF-8 or UTF-16' },
  json: { help: 'print the report as JSON' },
};

const WATCH_FLAGS: Flags = {
  settle: { value: 'MS', kind: 'number', help: 'the quiet that a change waits for; default: 25' },
  poll: { help: 'look at the whole tree again and again, and use no events' },
};

export interface CommandForm {
  /** Each way to call it. A last `...` repeats. */
  readonly usages: readonly string[];
  readonly help: string;
  readonly flags: Flags;
}

export const COMMANDS = {
  digest: {
    usages: ['PATH...'],
    help: 'print one digest for each directory or file; - is standard input',
    flags: {
      json: { help: "print pathsum's manifest" },
      checksums: { help: 'print a list that sha256sum -c reads' },
      tag: { help: 'print that list in the BSD form' },
      output: { value: 'FILE', short: 'o', help: 'write the manifest or list there, atomically' },
      newline: NEWLINE,
      prefix: { value: 'MODULE@VERSION', help: 'with --encode h1, print the value of a go.sum' },
      encode: { value: 'NAME', help: 'print the digest as hex (default), base64, sri, h1 or bubblebabble' },
    },
  },
  diff: { usages: ['OLD NEW'], help: 'list what differs between directories or manifests', flags: LIST_FLAGS },
  verify: {
    usages: ['LIST', 'PATH LIST', 'PATH HEX'],
    help: 'check files against a manifest, checksum list or digest; a signature is not checked',
    flags: {
      strict: { help: 'also report files that a checksum list does not name' },
      'ignore-missing': { help: 'check only the listed files that are there' },
      ...LIST_FLAGS,
    },
  },
  mirror: {
    usages: ['SOURCE DESTINATION'],
    help: 'make DESTINATION equal to SOURCE: copy, then delete',
    flags: {
      'dry-run': { short: 'n', help: 'show what would be done, and touch nothing' },
      delete: { negated: true, help: 'keep files that the source lacks' },
      'max-delete': { value: 'N', kind: 'number', help: 'refuse to start if more would be deleted' },
      'allow-empty-source': { help: 'let a source without files empty the destination' },
      'backup-dir': { value: 'DIR', help: 'move replaced and deleted files there' },
      'prune-dirs': { help: 'remove the empty directories that the source lacks' },
      live: { help: 'put up with files that vanish or change meanwhile' },
      permissions: { negated: true, help: 'neither compare nor set permissions' },
      owners: { help: 'carry owners and groups over' },
      'hard-links': { help: 'carry hard links over' },
      fsync: { help: 'flush each file and its directory' },
      json: { help: 'print the result as JSON' },
      watch: { help: 'go on, and mirror each change until Ctrl-C' },
      ...WATCH_FLAGS,
    },
  },
  watch: {
    usages: ['PATH'],
    help: 'list each change to a directory or file, until Ctrl-C',
    flags: { json: { help: 'print each report as one line of JSON' }, newline: NEWLINE, ...WATCH_FLAGS },
  },
} satisfies Record<string, CommandForm>;

export type CommandName = keyof typeof COMMANDS;
