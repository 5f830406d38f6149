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
  dot: { negated: true, help: 'leave out dotfiles' },
  symlinks: { value: 'HOW', help: 'record (default), follow or skip' },
  'empty-dirs': { help: 'empty directories count' },
  modes: { help: 'the executable bit counts' },
  normalize: { value: 'FORM', help: 'take names in Unicode form NFC or NFD' },
  algorithm: { value: 'NAME', help: 'sha256 (default), sha512, sha1, md5, ...' },
  scheme: { value: 'NAME', help: 'manifest (default), git or content' },
  cache: { value: 'FILE', help: 'remember digests there, and read only changed files' },
  'on-error': { value: 'HOW', help: 'throw (default), or collect to go on and report at the end' },
  threads: { value: 'N', kind: 'number', help: 'default: one for each core' },
};

export const GENERAL_FLAGS: Flags = {
  progress: { negated: true, help: 'show no progress bar on a terminal' },
  help: { short: 'h', help: 'show this help' },
  version: { short: 'V', help: 'show the version' },
};

const LIST_FLAGS: Flags = {
  base: { value: 'DIR', help: "the directory that a list's absolute names start with" },
  encoding: { value: 'NAME', help: 'of a list that is not in UTF-8 or UTF-16' },
  json: { help: 'print the report as JSON' },
};

export interface CommandForm {
  readonly operands: readonly string[];
  readonly help: string;
  readonly flags: Flags;
}

export const COMMANDS = {
  digest: {
    operands: ['DIR'],
    help: 'print one digest for a whole directory',
    flags: {
      json: { help: "print pathsum's manifest" },
      checksums: { help: 'print a list that sha256sum -c reads' },
      tag: { help: 'print that list in the BSD form' },
      output: { value: 'FILE', short: 'o', help: 'write the manifest or list there, atomically' },
      encode: { value: 'NAME', help: 'print the digest as hex (default), base64, h1 or bubblebabble' },
    },
  },
  diff: { operands: ['OLD', 'NEW'], help: 'list what differs between directories or manifests', flags: LIST_FLAGS },
  verify: {
    operands: ['DIR', 'MANIFEST'],
    help: 'check a directory against a manifest or checksum list',
    flags: { strict: { help: 'also report files that a checksum list does not name' }, ...LIST_FLAGS },
  },
  mirror: {
    operands: ['SOURCE', 'DESTINATION'],
    help: 'make DESTINATION equal to SOURCE: copy, then delete',
    flags: {
      'dry-run': { short: 'n', help: 'show what would be done, and touch nothing' },
      delete: { negated: true, help: 'keep files that the source lacks' },
      'max-delete': { value: 'N', kind: 'number', help: 'refuse to start if more would be deleted' },
      'allow-empty-source': { help: 'let a source without files empty the destination' },
      'backup-dir': { value: 'DIR', help: 'move replaced and deleted files there' },
      fsync: { help: 'flush each file and its directory' },
      json: { help: 'print the result as JSON' },
    },
  },
} satisfies Record<string, CommandForm>;

export type CommandName = keyof typeof COMMANDS;
