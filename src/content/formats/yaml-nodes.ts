// One pass over a YAML document before it becomes a value: keys, tags, integers and aliases. The library's own check
// of keys and its search for anchors take quadratic time.
import type { Alias, Document, Node, Scalar, YAMLMap } from 'yaml';
import { option, PathError, phrase, type Phrase, printable } from '../../errors.js';
import * as libraries from '../../libraries.js';
import { show } from '../../options.js';
import { positionIn, syntaxError } from './format.js';

/** How often the value of one anchor may stand in a document, unless the caller allows more. */
export const MAX_ALIASES = 10_000;

interface PrepareOptions {
  readonly text: string;
  readonly path: string;
  readonly tags: 'keep' | 'drop' | undefined;
  readonly maxAliases: number;
  readonly bigint: boolean;
}

interface Anchor {
  /** What an alias leads to. */
  readonly node: Node;
  uses: number;
  /** The most times that any value within it is repeated. */
  weight: number;
}

const STANDARD_PREFIX = 'tag:yaml.org,2002:';
const SCALAR_TYPES: Partial<Record<string, string>> = {
  '!!int': 'an integer',
  '!!float': 'a number',
  '!!bool': 'a boolean',
  '!!null': 'null',
};

/** The value of a text that has a standard tag, in the spellings that the library leaves out: `!!float 1`, `!!bool yes`. */
function taggedValue(tag: string, text: string, bigint: boolean): number | bigint | boolean | undefined {
  const digits = text.replaceAll('_', '');
  if (tag === '!!float' && /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i.test(digits)) return Number(digits);
  if (tag === '!!bool' && /^(?:y|yes|on|true)$/i.test(text)) return true;
  if (tag === '!!bool' && /^(?:n|no|off|false)$/i.test(text)) return false;
  const [, sign, magnitude] = /^([-+]?)(\d+|0b[01]+|0o[0-7]+|0x[\da-f]+)$/i.exec(digits) ?? [];
  if (tag !== '!!int' || magnitude === undefined) return undefined;
  const integer = sign === '-' ? -BigInt(magnitude) : BigInt(magnitude);
  return bigint ? integer : Number(integer);
}

class Preparer {
  private readonly library = libraries.yaml();
  private readonly anchors = new Map<string, Anchor>();
  /** The tags that the library could not resolve. */
  private readonly unresolved: Set<string>;
  /** The most times that any value is repeated within the node that is being visited. */
  private weight = 1;

  constructor(
    document: Document,
    private readonly options: PrepareOptions,
  ) {
    const failures = document.warnings.filter(
      ({ code }) => code === 'TAG_RESOLVE_FAILED' || code === 'BAD_COLLECTION_TYPE',
    );
    this.unresolved = new Set(
      failures.map(({ pos }) => document.directives?.tagName(options.text.slice(...pos), () => undefined) ?? ''),
    );
  }

  private fail(node: Node, reason: string | Phrase): never {
    throw syntaxError(this.options.path, 'YAML', reason, ...positionIn(this.options.text, node.range?.[0] ?? 0));
  }

  /** Gives the node that takes this one's place. */
  visit(node: unknown): unknown {
    const { isAlias, isCollection, isMap, isNode, isPair, isScalar } = this.library;
    if (isPair(node)) {
      node.key = this.visit(node.key);
      node.value = this.visit(node.value);
    }
    if (!isNode(node)) return node;
    if (isAlias(node)) return this.link(node);
    const outerWeight = this.weight;
    const result = this.withTag(node);
    const anchor = { node: result, uses: 1, weight: 1 };
    if (result.anchor) this.anchors.set(result.anchor, anchor);
    this.weight = 1;
    if (isScalar(node) && typeof node.value === 'bigint' && Number.isSafeInteger(Number(node.value))) {
      node.value = Number(node.value);
    }
    if (isMap(node)) this.refuseRepeatedKeys(node);
    if (isCollection(node)) node.items = node.items.map((item) => this.visit(item));
    anchor.weight = this.weight;
    this.weight = Math.max(outerWeight, this.weight);
    return result;
  }

  private refuseRepeatedKeys({ items }: YAMLMap): void {
    const seen = new Set<string>();
    for (const { key } of items) {
      if (!this.library.isScalar(key) || key.source === '<<') continue;
      const name = String(key.value);
      if (seen.has(name)) this.fail(key, `the key ${show(name)} is repeated`);
      seen.add(name);
    }
  }

  private withTag(node: Exclude<Node, Alias>): Exclude<Node, Alias> {
    if (node.tag === undefined || !this.unresolved.has(node.tag)) return node;
    const name = node.tag.replace(STANDARD_PREFIX, '!!');
    if (['!!str', '!!map', '!!seq'].includes(name)) return node;
    const type = SCALAR_TYPES[name];
    if (type !== undefined) {
      if (this.library.isScalar(node)) this.resolveScalar(node, name, type);
      return node;
    }
    const { tags } = this.options;
    if (!tags) {
      const advice = phrase`pass ${option('tags', 'keep')}, or ${option('tags', 'drop')} for the value alone`;
      this.fail(node, phrase`the tag ${printable(name)} is unknown; ${advice}`);
    }
    if (tags === 'drop') return node;
    const wrapper = new this.library.YAMLMap();
    wrapper.items.push(new this.library.Pair(new this.library.Scalar(name), node));
    wrapper.anchor = node.anchor;
    node.anchor = undefined;
    return wrapper;
  }

  private resolveScalar(node: Scalar, tag: string, type: string): void {
    if (typeof node.value !== 'string') return;
    const value = taggedValue(tag, node.value, this.options.bigint);
    if (value !== undefined) node.value = value;
    else if (this.options.tags !== 'drop') {
      const advice = phrase`pass ${option('tags', 'drop')} for the text alone`;
      this.fail(node, phrase`${show(node.value)} has the tag ${tag}, but is not ${type}; ${advice}`);
    }
  }

  private link(alias: Alias): Alias {
    const { path, maxAliases } = this.options;
    const anchor =
      this.anchors.get(alias.source) ?? this.fail(alias, `the alias *${alias.source} has no anchor before it`);
    anchor.uses++;
    const weight = anchor.uses * anchor.weight;
    if (weight > maxAliases) {
      const reason = phrase`its aliases repeat a value more than ${maxAliases} times; raise ${option('maxAliases')} if that is meant`;
      throw new PathError('ERR_LIMIT', path, reason);
    }
    this.weight = Math.max(this.weight, weight);
    // The library's search is left with this one candidate.
    const resolve = alias.resolve.bind(alias);
    alias.resolve = (document, context) =>
      context
        ? resolve(document, Object.assign(context, { aliasResolveCache: [anchor.node] }))
        : (anchor.node as Scalar);
    return alias;
  }
}

export function prepareDocument(document: Document, options: PrepareOptions): void {
  document.contents = new Preparer(document, options).visit(document.contents) as Node | null;
}
