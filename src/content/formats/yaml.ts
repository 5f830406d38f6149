import type { CST, Document } from 'yaml';
import { option, phrase } from '../../errors.js';
import type { Place } from '../../io/place.js';
import type { Task } from '../../io/task.js';
import { COUNT, FLAG, oneOf, type Rules } from '../../options.js';
import { withLineFeeds } from '../text.js';
import type { OutputOptions } from '../write-text.js';
import {
  EXACT_RULES,
  type ExactOptions,
  formatText,
  MAX_DEPTH,
  parsing,
  positionIn,
  syntaxError,
  tooDeep,
  writeFormat,
} from './format.js';
import { prepareDocument } from './yaml-nodes.js';
import * as libraries from '../../libraries.js';

/**
 * Options of {@link Path.readYaml}.
 *
 * @category Options
 */
export interface YamlOptions extends ExactOptions {
  /** For a tag that YAML does not define, as in `!Ref Name`: `'keep'` gives `{ '!Ref': 'Name' }`, and `'drop'` the value alone. Default: an error. */
  tags?: 'keep' | 'drop' | undefined;
  /** Return an array of all the file's documents. Without it, a second document is an error. Default: `false`. */
  all?: boolean | undefined;
  /** How often one anchor may be repeated, counting aliases within aliases. Default: 10,000. */
  maxAliases?: number | undefined;
}

export const YAML_RULES: Rules<YamlOptions> = {
  ...EXACT_RULES,
  tags: oneOf('keep', 'drop'),
  all: FLAG,
  maxAliases: COUNT,
};

/** Only the step after this one recurses, so the depth is checked here. */
function* tokensWithin(text: string, path: string, limit: number): Generator<CST.Token> {
  const { Lexer, Parser } = libraries.yaml();
  const parser = new Parser();
  let isLineStart = true;
  for (const lexeme of new Lexer().lex(text)) {
    // YAML takes a no-break space for a letter, so lines that look indented by one would move to the top level.
    if (isLineStart && /^\p{Zs}/u.test(lexeme) && !lexeme.startsWith(' ')) {
      throw syntaxError(
        path,
        'YAML',
        'the line is indented with a no-break or other special space; use plain spaces',
        ...positionIn(text, parser.offset),
      );
    }
    isLineStart = lexeme.endsWith('\n') || (isLineStart && /^[ \p{Cc}]*$/u.test(lexeme));
    yield* parser.next(lexeme);
    // The stack also holds the document and a scalar.
    if (parser.stack.length > limit + 2) throw tooDeep(path, limit);
  }
  yield* parser.end();
}

function valueOf(document: Document, text: string, path: string, options: YamlOptions): unknown {
  const { maxAliases = 10_000 } = options;
  const [fault] = document.errors;
  if (fault) throw syntaxError(path, 'YAML', fault.message, ...positionIn(text, fault.pos[0]));
  prepareDocument(document, { ...options, path, text, maxAliases });
  // The aliases have been counted.
  return document.toJS({ maxAliasCount: -1 });
}

/** A last `---` starts a document that holds nothing, not even a null. */
function isBlank({ contents, errors }: Document): boolean {
  return (
    errors.length === 0 &&
    libraries.yaml().isScalar(contents) &&
    contents.source === '' &&
    contents.type === 'PLAIN' &&
    !contents.tag
  );
}

export function* readYaml(place: Place, options: YamlOptions): Task<unknown> {
  const { path } = place;
  const text = withLineFeeds(yield* formatText(place, options));
  return parsing(path, 'YAML', () => {
    const composer = new (libraries.yaml().Composer)({
      merge: true,
      uniqueKeys: false,
      logLevel: 'error',
      intAsBigInt: options.bigint,
    });
    const documents = [
      ...composer.compose(tokensWithin(text, path, options.maxDepth ?? MAX_DEPTH), !options.all, text.length),
    ];
    if (options.all) return documents.map((document) => valueOf(document, text, path, options));
    const [first = documents[0], second] = documents.filter((document) => !isBlank(document));
    if (second) {
      throw syntaxError(
        path,
        'YAML',
        phrase`a second document starts; pass ${option('all', true)}`,
        ...positionIn(text, second.range[0]),
      );
    }
    return first && valueOf(first, text, path, options);
  });
}

export function* writeYaml(place: Place, value: unknown, options: OutputOptions): Task<void> {
  yield* writeFormat(place, 'YAML', options, () => {
    if (value === undefined) throw new TypeError('YAML has no form for undefined');
    // Quotes `no` and `on`, which readers of YAML 1.1 would take for booleans.
    return libraries.yaml().stringify(value, { compat: 'yaml-1.1' });
  });
}
