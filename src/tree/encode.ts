// The digest of a whole tree in another form than hex.
import { moduleHash } from '../digest/schemes.js';
import type { Digested } from '../digest/snapshot.js';
import { optionNamed, PathError, phrase } from '../errors.js';
import { type DigestEncoding, encoderFor, ENCODINGS } from '../hash/encodings.js';
import { checkArgument, checkOptions, oneOf, TEXT } from '../options.js';

const TREE_ENCODING = oneOf(...ENCODINGS, 'h1');

/** Go's module hash. With a prefix, it is computed anew with that before each path. */
function encodeAsH1(tree: Digested, prefix: string | undefined): string {
  const { algorithm, scheme } = tree.recipe;
  if (algorithm.name !== 'sha256' || scheme !== 'manifest') {
    throw new PathError('ERR_DIGEST_MISMATCH', tree.directory, 'h1 is defined only for sha256 in the manifest scheme');
  }
  const digest = prefix === undefined ? Buffer.from(tree.hex, 'hex') : moduleHash(tree, prefix);
  return `h1:${digest.toString('base64')}`;
}

export function encodeTree(
  tree: Digested,
  encoding: DigestEncoding | 'h1',
  options: { prefix?: string | undefined } | undefined,
): string {
  checkArgument('the encoding', encoding, TREE_ENCODING, tree.directory);
  const { prefix } = checkOptions(options, { prefix: TEXT }, tree.directory);
  if (encoding === 'h1') return encodeAsH1(tree, prefix);
  if (prefix !== undefined) {
    const reason = phrase`${optionNamed('prefix', 'option ')} goes with h1 alone`;
    throw new PathError('ERR_INVALID_OPTION', tree.directory, reason);
  }
  const encode = encoderFor(encoding, tree.recipe.algorithm.name, tree.directory);
  return encode(Buffer.from(tree.hex, 'hex'));
}
