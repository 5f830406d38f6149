// Debian's Release, InRelease, .dsc, .changes and .buildinfo: fields, of which some hold lines of `HEX SIZE name`.
import type { Form, FormReader, Line, List } from './form.js';

const ALGORITHMS = new Map([
  ['md5sum', 'md5'],
  ['sha1', 'sha1'],
  ['sha256', 'sha256'],
  ['sha512', 'sha512'],
  ['files', 'md5'],
  ['checksums-md5', 'md5'],
  ['checksums-sha1', 'sha1'],
  ['checksums-sha256', 'sha256'],
  ['checksums-sha512', 'sha512'],
]);

const FIELD = /^([a-z][\w-]*):(?:\s|$)/i;

const ENTRY = /^([\da-f]{32,})[ \t]+\d+[ \t]+(\S.*)$/i;

/** In a .changes file, the lines under `Files` have a section and a priority before the name. */
const AFTER_PRIORITY = /^\S+ \S+ (\S+)$/;

function algorithmAnnouncedBy({ text }: Line): string | undefined {
  const field = /^([\w-]+):$/.exec(text.trimEnd())?.[1];
  return ALGORITHMS.get(field?.toLowerCase() ?? '');
}

function hasChecksumField(list: List): boolean {
  let previous: Line | undefined;
  for (const line of list.lines()) {
    if (!previous && !FIELD.test(line.text)) return false;
    if (previous && algorithmAnnouncedBy(previous) !== undefined && ENTRY.test(line.text)) return true;
    previous = line;
  }
  return false;
}

class DebianReader implements FormReader {
  private field = '';
  /** Set while the present field is one of digests. */
  private algorithm: string | undefined;
  private isChanges = false;
  private readonly digestFields = new Set<string>();

  constructor(private readonly list: List) {}

  read(line: Line): boolean {
    const [, hex, rest] = ENTRY.exec(line.text.trimEnd()) ?? [];
    if (hex !== undefined && rest !== undefined) {
      const name = this.field === 'files' && this.isChanges ? AFTER_PRIORITY.exec(rest)?.[1] : rest;
      if (this.algorithm === undefined || name === undefined || /\s/.test(name)) return false;
      this.list.add(line, { name, hex, algorithm: this.algorithm, exact: true });
      return true;
    }
    if (line.isIndented && this.algorithm === undefined) return true;
    const field = FIELD.exec(line.text)?.[1]?.toLowerCase();
    if (field === undefined || (ALGORITHMS.has(field) && algorithmAnnouncedBy(line) === undefined)) return false;
    this.startField(line, field);
    return true;
  }

  private startField(line: Line, field: string): void {
    this.field = field;
    if (field === 'changes' || field === 'distribution') this.isChanges = true;
    this.algorithm = ALGORITHMS.get(field);
    if (this.algorithm === undefined) return;
    if (this.digestFields.has(field)) this.list.refuse(line, 'stands twice, as in an index of several packages');
    this.digestFields.add(field);
  }
}

export const debian: Form = {
  title: "Debian's Release",
  open: (list) => (hasChecksumField(list) ? new DebianReader(list) : undefined),
};
