// Reading YAML.
import type { CST, Document } from 'yaml';
import { option, phrase } from '../../errors.js';
import type { Place } from '../../io/place.js';
import type { Task } from '../../io/task.js';
import * as libraries from '../../libraries.js';
import { COUNT, FLAG, oneOf, type Rules } from '../../options.js';
import { withLineFeeds } from '../text.js';
import {
  EXACT_RULES,
  type ExactOptions,
  formatText,
  MAX_DEPTH,
  parsing,
  positionIn,
  syntaxError,
  tooDeep,
} from './format.js';
import { MAX_ALIASES, prepareDocument } from './yaml-nodes.js';
import { findSpaceFault, spaceFaultNear } from './yaml-spaces.js';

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

/** The syntax tokens of the text. The depth is checked here, since the step that composes them would overflow the stack. */
function* tokensWithin(text: string, path: string, limit: number): Generator<CST.Token> {
  const { Lexer, Parser } = libraries.yaml();
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(text)) {
    yield* parser.next(lexeme);
    // The stack also holds the document and a scalar.
    if (parser.stack.length > limit + 2) throw tooDeep(path, limit);
  }
  yield* parser.end();
}

function valueOf(document: Document, text: string, path: string, options: YamlOptions): unknown {
  const { tags, maxAliases = MAX_ALIASES, bigint = false } = options;
  const [error] = document.errors;
  if (error) {
    const { reason, offset } = spaceFaultNear(text, error.pos[0]) ?? { reason: error.message, offset: error.pos[0] };
    throw syntaxError(path, 'YAML', reason, ...positionIn(text, offset));
  }
  prepareDocument(document, { path, text, tags, maxAliases, bigint });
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

function parseDocuments(text: string, path: string, options: YamlOptions): Document.Parsed[] {
  const fault = findSpaceFault(text);
  if (fault) throw syntaxError(path, 'YAML', fault.reason, ...positionIn(text, fault.offset));
  const { Composer } = libraries.yaml();
  const composer = new Composer({ merge: true, uniqueKeys: false, logLevel: 'error', intAsBigInt: options.bigint });
  const tokens = tokensWithin(text, path, options.maxDepth ?? MAX_DEPTH);
  // An empty file counts as one document, unless the caller asks for all.
  return [...composer.compose(tokens, !options.all, text.length)];
}

export function* readYaml(place: Place, options: YamlOptions): Task<unknown> {
  const { path } = place;
  const text = withLineFeeds(yield* formatText(place, options));
  return parsing(path, 'YAML', () => {
    const documents = parseDocuments(text, path, options);
    if (options.all) return documents.map((document) => valueOf(document, text, path, options));
    const [first = documents[0], second] = documents.filter((document) => !isBlank(document));
    if (second) {
      const reason = phrase`a second document starts; pass ${option('all', true)}`;
      throw syntaxError(path, 'YAML', reason, ...positionIn(text, second.range[0]));
    }
    return first && valueOf(first, text, path, options);
  });
}
