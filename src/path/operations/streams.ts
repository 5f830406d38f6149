import { READ_STREAM_RULES, readStream, WRITE_STREAM_RULES, writeStream } from '../../content/streams.js';
import { checkOptions } from '../../options.js';
import { watchMirrorOperation, watchOperation } from '../../watch/operations.js';
import { at, type Streams } from './operation.js';

/** The methods that give a stream or a watcher. */
export const streams = {
  createReadStream: (path, options) => readStream(at(path), checkOptions(options, READ_STREAM_RULES, path.path)),
  createWriteStream: (path, options) => writeStream(at(path), checkOptions(options, WRITE_STREAM_RULES, path.path)),
  watch: (path, options) => watchOperation(at(path), options),
  watchAndMirrorTo: (path, destination, options) => watchMirrorOperation(at(path), destination, options),
} satisfies Partial<Streams>;
