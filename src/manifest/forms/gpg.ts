// `name: HEX`. With `--print-md`, gpg writes the digits in groups and wraps them; `--print-mds` adds `SHA256 =` before them.
import type { Form, FormReader, Line, List } from './form.js';
import { hasForeignFields, isAlgorithmName } from './words.js';

/** One digest, which may run over several lines. */
interface Entry {
  readonly start: Line;
  /** gpg writes no name for its standard input. */
  readonly name: string | undefined;
  algorithm: string | undefined;
  readonly groups: string[];
}

/** For each length of a group, the fewest digits that gpg writes in such groups. Fewer mean that some are lost. */
const FEWEST_DIGITS: Partial<Record<number, number>> = { 2: 32, 4: 40, 8: 56 };
const FEWEST_UNGROUPED = 16;

/** What people write before a colon that is no file's name, as in `SHA256 checksum: HEX`. */
const LABEL = /^(?:\S+ )?(?:checksum|hash|digest|sum|fingerprint)$/i;

/** The part of a line after the name. */
function valueIn(text: string): Pick<Entry, 'algorithm' | 'groups'> | undefined {
  const match = /^(?:([a-z][\w-]*) = )?([\da-f \t]*)$/i.exec(text.trim());
  return match ? { algorithm: match[1], groups: match[2]?.match(/\S+/g) ?? [] } : undefined;
}

function isWhole(groups: readonly string[]): boolean {
  const length = groups[0]?.length ?? 0;
  if (groups.length === 1) return length >= FEWEST_UNGROUPED;
  return (
    groups.every((group) => group.length === length) && groups.length * length >= (FEWEST_DIGITS[length] ?? Infinity)
  );
}

/** `note: 12 HEX` is a line of SFV or rhash, for a file that is called `note: 12`. */
function startsWithEndOfName(groups: readonly string[]): boolean {
  const before = groups.slice(0, -1).join('');
  const last = groups.at(-1) ?? '';
  return before.length > 0 && before.length < 8 && last.length % 8 === 0;
}

class GpgReader implements FormReader {
  private entry: Entry | undefined;
  /** The lengths of each file's digests that are in groups and name no algorithm. */
  private readonly lengths = new Map<string, { start: Line; digits: number }>();

  constructor(private readonly list: List) {}

  read(line: Line): boolean {
    const colon = line.text.lastIndexOf(':');
    const value = valueIn(line.text.slice(colon + 1));
    if (!value) return false;
    return colon < 0 ? this.readWithoutName(line, value) : this.readWithName(line, colon, value);
  }

  end(): void {
    this.finishEntry();
    // A SHA-512 that has lost a line can be as long as a SHA-256. Only the other files show that.
    let most = 0;
    for (const { digits } of this.lengths.values()) most = Math.max(most, digits);
    for (const { start, digits } of this.lengths.values()) {
      if (digits < most) this.list.refuse(start, 'has fewer digits than the other files, so some are missing');
    }
  }

  private readWithName(line: Line, colon: number, value: Pick<Entry, 'algorithm' | 'groups'>): boolean {
    const name = line.text.slice(0, colon).trimEnd();
    const isSpaced = /^:(?:\s|$)/.test(line.text.slice(colon));
    if (name === '' || !isSpaced || LABEL.test(name) || hasForeignFields(name)) return false;
    if (startsWithEndOfName(value.groups)) return false;
    this.finishEntry();
    const isTag = value.algorithm === undefined && isAlgorithmName(name);
    this.entry = isTag ? { ...value, start: line, name: undefined, algorithm: name } : { ...value, start: line, name };
    return true;
  }

  private readWithoutName(line: Line, { algorithm, groups }: Pick<Entry, 'algorithm' | 'groups'>): boolean {
    const { entry } = this;
    if (entry && (algorithm === undefined || entry.groups.length === 0)) {
      entry.algorithm ??= algorithm;
      for (const group of groups) entry.groups.push(group);
      return true;
    }
    const startsDigest = algorithm === undefined ? groups.length >= 4 : isAlgorithmName(algorithm);
    if (!startsDigest || entry?.name !== undefined) return false;
    this.finishEntry();
    this.entry = { start: line, name: undefined, algorithm, groups };
    return true;
  }

  private finishEntry(): void {
    if (!this.entry) return;
    const { start, algorithm, groups } = this.entry;
    if (!isWhole(groups)) this.list.refuse(start, 'is not followed by a whole digest');
    const name = this.entry.name ?? this.list.subjectFor(start);
    const hex = groups.join('');
    this.list.add(start, { name, hex, algorithm, isLoose: true });
    if (algorithm === undefined && groups.length > 1) {
      this.lengths.set(name, { start, digits: hex.length + (this.lengths.get(name)?.digits ?? 0) });
    }
  }
}

export const gpg: Form = {
  title: "'name: HEX' as gpg --print-md writes it",
  leadingName(text) {
    const colon = text.lastIndexOf(':');
    return colon > 0 && valueIn(text.slice(colon + 1)) ? text.slice(0, colon) : undefined;
  },
  open: (list) => new GpgReader(list),
};
