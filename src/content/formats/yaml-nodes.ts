// One pass over a YAML document before it becomes a value: keys, tags, integers and aliases. The library's own check
// of keys and its search for anchors take quadratic time.
import type { Alias, Document, Node, Scalar, YAMLMap } from 'yaml';
import * as libraries from '../../libraries.js';
import { option, PathError, phrase, type Phrase, printable } from '../../errors.js';
import { show } from '../../options.js';
import { positionIn, syntaxError } from './format.js';
import type { YamlOptions } from './yaml.js';

interface Preparing extends Pick<YamlOptions, 'tags'> {
  readonly text: string;
  readonly path: string;
  readonly maxAliases: number;
}

interface Anchor {
  /** What an alias leads to. */
  readonly node: Node;
  uses: number;
  /** The most times that any value within it is repeated. */
  weight: number;
}

class Preparer {
  private readonly library = libraries.yaml();
  private readonly anchors = new Map<string, Anchor>();
  /** The tags that the library could not resolve. */
  private readonly unresolved: Set<string>;
  private weight = 1;

  constructor(
    document: Document,
    private readonly how: Preparing,
  ) {
    const failures = document.warnings.filter(
      ({ code }) => code === 'TAG_RESOLVE_FAILED' || code === 'BAD_COLLECTION_TYPE',
    );
    this.unresolved = new Set(
      failures.map(({ pos }) => document.directives?.tagName(how.text.slice(...pos), () => undefined) ?? ''),
    );
  }

  private fail(node: Node, reason: string | Phrase): never {
    throw syntaxError(this.how.path, 'YAML', reason, ...positionIn(this.how.text, node.range?.[0] ?? 0));
  }

  /** Gives the node that takes this one's place. */
  visit(node: unknown): unknown {
    const { isAlias, isCollection, isMap, isNode, isPair, isScalar } = this.library;
    if (isPair(node)) [node.key, node.value] = [this.visit(node.key), this.visit(node.value)];
    if (!isNode(node)) return node;
    if (isAlias(node)) return this.link(node);
    const outer = this.weight;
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
    this.weight = Math.max(outer, this.weight);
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
    const { tag } = node;
    if (
      tag === undefined ||
      !this.unresolved.has(tag) ||
      /^tag:yaml\.org,2002:(?:str|int|float|bool|null|map|seq)$/.test(tag)
    ) {
      return node;
    }
    const name = tag.replace('tag:yaml.org,2002:', '!!');
    if (!this.how.tags) {
      this.fail(
        node,
        phrase`the tag ${printable(name)} is unknown; pass ${option('tags', 'keep')}, or ${option('tags', 'drop')} for the value alone`,
      );
    }
    if (this.how.tags === 'drop') return node;
    const wrapper = new this.library.YAMLMap();
    wrapper.items.push(new this.library.Pair(new this.library.Scalar(name), node));
    [wrapper.anchor, node.anchor] = [node.anchor, undefined];
    return wrapper;
  }

  private link(alias: Alias): Alias {
    const { path, maxAliases } = this.how;
    const anchor =
      this.anchors.get(alias.source) ?? this.fail(alias, `the alias *${alias.source} has no anchor before it`);
    const weight = ++anchor.uses * anchor.weight;
    if (weight > maxAliases) {
      throw new PathError(
        'ERR_LIMIT',
        path,
        phrase`its aliases repeat a value more than ${maxAliases} times; raise ${option('maxAliases')} if that is meant`,
      );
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

export function prepareDocument(document: Document, how: Preparing): void {
  document.contents = new Preparer(document, how).visit(document.contents) as Node | null;
}
