// XXH128 of a long input in constant memory. @node-rs/xxhash offers this one only for data that is all at hand.
import type { Hasher } from './hasher.js';

/** Up to here the input is held, and goes to the library in one call. */
const MOST_HELD = 2 ** 24;
const STRIPE = 64;
const BLOCK = 1024;

// The constants of the specification.
const SECRET =
  'b8fe6c3923a44bbe7c01812cf721ad1cded46de9839097db7240a4a4b7b3671fcb79e64eccc0e578825ad07dccff7221' +
  'b8084674f743248ee03590e6813a264c3c2852bb91c300cb88d0658b1b532ea371644897a20df94e3819ef46a9deacd8' +
  'a8fa763fe39c343ff9dcbbc7c70b4f1d8a51e04bcdb45931c89f7ec9d9787364eac5ac8334d3ebc3c581a0fffa1363eb' +
  '170ddd51b7f0da49d316552629d4689e2b16be587d47a1fc8ff8b8d17ad031ce45cb3a8f95160428afd7fbcabb4b407e';
const [SMALL_1, SMALL_2, SMALL_3] = [0x9e3779b1n, 0x85ebca77n, 0xc2b2ae3dn];
const [PRIME_1, PRIME_2, PRIME_3] = [0x9e3779b185ebca87n, 0xc2b2ae3d27d4eb4fn, 0x165667b19e3779f9n];
const [PRIME_4, PRIME_5, MIX] = [0x85ebca77c2b2ae63n, 0x27d4eb2f165667c5n, 0x165667919e3779f9n];

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
const wrap = (value: bigint): bigint => BigInt.asUintN(64, value);

export class Xxh128 implements Hasher {
  private held: Buffer[] = [];
  private heldLength = 0;
  private hashed = 0;
  private readonly sums = BigUint64Array.of(SMALL_3, PRIME_1, PRIME_2, PRIME_3, PRIME_4, SMALL_2, PRIME_5, SMALL_1);
  private readonly secret = viewOf(Buffer.from(SECRET, 'hex'));

  constructor(private readonly atOnce: (bytes: Uint8Array) => Uint8Array) {}

  update(bytes: Uint8Array): void {
    this.held.push(Buffer.from(bytes));
    this.heldLength += bytes.length;
    if (this.heldLength <= (this.hashed > 0 ? 2 * BLOCK : MOST_HELD)) return;
    const all = Buffer.concat(this.held);
    // The end is hashed in another way, so more than a stripe stays.
    const length = Math.floor((all.length - STRIPE - 1) / BLOCK) * BLOCK;
    this.addStripes(viewOf(all), length);
    this.held = [all.subarray(length)];
    this.heldLength -= length;
    this.hashed += length;
  }

  copy(): Xxh128 {
    const twin = new Xxh128(this.atOnce);
    twin.held = [...this.held];
    twin.heldLength = this.heldLength;
    twin.hashed = this.hashed;
    twin.sums.set(this.sums);
    return twin;
  }

  digest(): Uint8Array {
    const rest = Buffer.concat(this.held);
    if (this.hashed === 0) return this.atOnce(rest);
    this.addStripes(viewOf(rest), Math.floor((rest.length - 1) / STRIPE) * STRIPE);
    this.addStripe(viewOf(rest), rest.length - STRIPE, 121);
    const length = BigInt(this.hashed + rest.length);
    const result = Buffer.alloc(16);
    result.writeBigUInt64BE(this.merged(117, ~(length * PRIME_2)));
    result.writeBigUInt64BE(this.merged(11, length * PRIME_1), 8);
    return result;
  }

  private addStripes(data: DataView, length: number): void {
    const { sums, secret } = this;
    for (let offset = 0; offset < length; offset += STRIPE) {
      this.addStripe(data, offset, (offset % BLOCK) / 8);
      if ((offset + STRIPE) % BLOCK !== 0) continue;
      for (const [lane, sum] of sums.entries()) {
        sums[lane] = (sum ^ (sum >> 47n) ^ secret.getBigUint64(128 + lane * 8, true)) * SMALL_1;
      }
    }
  }

  private addStripe(data: DataView, offset: number, key: number): void {
    const { sums, secret } = this;
    for (let lane = 0; lane < 8; lane++) {
      const at = offset + lane * 8;
      const keyAt = key + lane * 8;
      const low = (data.getUint32(at, true) ^ secret.getUint32(keyAt, true)) >>> 0;
      const high = (data.getUint32(at + 4, true) ^ secret.getUint32(keyAt + 4, true)) >>> 0;
      sums[lane] = (sums[lane] ?? 0n) + BigInt(low) * BigInt(high) + data.getBigUint64(offset + (lane ^ 1) * 8, true);
    }
  }

  private merged(key: number, start: bigint): bigint {
    const keyed = (lane: number): bigint => (this.sums[lane] ?? 0n) ^ this.secret.getBigUint64(key + lane * 8, true);
    const products = [0, 2, 4, 6].map((lane) => keyed(lane) * keyed(lane + 1));
    const sum = wrap(products.reduce((total, product) => total + (wrap(product) ^ (product >> 64n)), start));
    const mixed = wrap((sum ^ (sum >> 37n)) * MIX);
    return mixed ^ (mixed >> 32n);
  }
}
