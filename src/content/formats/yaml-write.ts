// Writing YAML that `readYaml` reads back with its default options.
import type { Alias, Document, Node, Scalar } from 'yaml';
import type { Place } from '../../io/place.js';
import type { Task } from '../../io/task.js';
import * as libraries from '../../libraries.js';
import type { OutputOptions } from '../write-text.js';
import { isContainer, writeFormat } from './format.js';
import { refuseHiddenContent } from './hidden-content.js';
import { MAX_ALIASES } from './yaml-nodes.js';
import { findSpaceFault, hasSpecialSpace } from './yaml-spaces.js';

/** Sharing within sharing can grow exponentially. So the values that are written again are limited, by those written once. */
const COPIES_AT_FIRST = 20_000;
const COPIES_PER_VALUE = 10;

interface Anchor {
  readonly node: Exclude<Node, Alias>;
  uses: number;
  /** The most times that any value within it is repeated. */
  weight: number;
  isFinished: boolean;
}

/**
 * The library writes an object that stands in several places once, and then as aliases. This counts them as the reader does.
 * Where one more would pass the reader's limit, it writes the object again under a new anchor: `a1_2` for `a1`.
 */
class AliasLimiter {
  private readonly library = libraries.yaml();
  /** The newest anchor for each of the library's names. */
  private readonly anchors = new Map<string, Anchor>();
  private weight = 1;
  private renamed = 1;
  private copiesLeft = COPIES_AT_FIRST;

  /** Gives the node that takes this one's place. */
  visit(node: unknown, isCopy: boolean): unknown {
    const { isAlias, isCollection, isNode, isPair } = this.library;
    if (isPair(node)) {
      node.key = this.visit(node.key, isCopy);
      node.value = this.visit(node.value, isCopy);
    }
    if (!isNode(node)) return node;
    this.count(isCopy);
    if (isAlias(node)) return this.link(node);
    const outerWeight = this.weight;
    const anchor = { node, uses: 1, weight: 1, isFinished: false };
    if (node.anchor) this.register(node.anchor, anchor);
    this.weight = 1;
    if (isCollection(node)) node.items = node.items.map((item) => this.visit(item, isCopy));
    anchor.weight = this.weight;
    anchor.isFinished = true;
    this.weight = Math.max(outerWeight, this.weight);
    return node;
  }

  private count(isCopy: boolean): void {
    this.copiesLeft += isCopy ? -1 : COPIES_PER_VALUE;
    if (this.copiesLeft < 0) throw new TypeError('its shared objects are repeated too often to be read back');
  }

  private register(name: string, anchor: Anchor): void {
    const original = originalName(name);
    if (this.anchors.has(original)) {
      this.renamed++;
      anchor.node.anchor = `${original}_${this.renamed}`;
    }
    this.anchors.set(original, anchor);
  }

  private link(alias: Alias): unknown {
    const anchor = this.anchors.get(originalName(alias.source));
    if (!anchor?.node.anchor) return alias;
    const weight = (anchor.uses + 1) * anchor.weight;
    if (weight > MAX_ALIASES) {
      if (!anchor.isFinished) throw new TypeError(`it holds itself in ${MAX_ALIASES} places or more`);
      return this.visit(anchor.node.clone(), true);
    }
    anchor.uses++;
    this.weight = Math.max(this.weight, weight);
    alias.source = anchor.node.anchor;
    return alias;
  }
}

function originalName(anchor: string): string {
  return anchor.replace(/_.*/, '');
}

function stringsOf(document: Document): Scalar<string>[] {
  const strings: Scalar<string>[] = [];
  libraries.yaml().visit(document, {
    Scalar(_, node) {
      if (typeof node.value === 'string') strings.push(node as Scalar<string>);
    },
  });
  return strings;
}

/**
 * The strings that the library sometimes writes wrongly. It may get the indent wrong for one of several lines that starts with
 * a space, and fold one that is the whole document so that a line starts with `...`.
 */
function riskyStringsOf(document: Document): Scalar<string>[] {
  const isIndentedBlock = (text: string): boolean => text.includes('\n') && /^\n*[ \t]/.test(text);
  return stringsOf(document).filter((node) => node === document.contents || isIndentedBlock(node.value));
}

function isReadBack(text: string, risky: readonly Scalar<string>[]): boolean {
  // A first U+FEFF would be taken for a byte-order mark.
  if (text.startsWith('\ufeff') || findSpaceFault(text)) return false;
  if (risky.length === 0) return true;
  const parsed = libraries.yaml().parseDocument(text, { uniqueKeys: false, prettyErrors: false });
  const parsedRisky = riskyStringsOf(parsed);
  return parsed.errors.length === 0 && risky.every(({ value }, index) => value === parsedRisky[index]?.value);
}

/** A replacer. The library calls it before `toJSON`, which gives an object a form of its own. */
function refuseUnwritable(key: unknown, value: unknown): unknown {
  if (isContainer(value) && !('toJSON' in value)) {
    refuseHiddenContent('YAML', typeof key === 'string' ? key : '', value, true);
  }
  return value;
}

function stringify(value: unknown): string {
  if (value === undefined) throw new TypeError('YAML has no form for undefined');
  const library = libraries.yaml();
  // `compat` quotes `no` and `on`, which readers of YAML 1.1 would take for booleans.
  const options = { compat: 'yaml-1.1' };
  if (library.isDocument(value)) return library.stringify(value, options);
  const document = new library.Document(value, refuseUnwritable, options);
  new AliasLimiter().visit(document.contents, false);
  const text = document.toString();
  const risky = riskyStringsOf(document);
  if (isReadBack(text, risky)) return text;
  const special = stringsOf(document).filter((node) => hasSpecialSpace(node.value) || node.value.startsWith('\ufeff'));
  for (const node of [...risky, ...special]) node.type = 'QUOTE_DOUBLE';
  return document.toString({ doubleQuotedAsJSON: true });
}

export function writeYaml(place: Place, value: unknown, options: OutputOptions): Task<void> {
  return writeFormat(place, 'YAML', options, () => stringify(value));
}
