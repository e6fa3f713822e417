// Everything that looks random in episym comes from here. Uniform draws use integer arithmetic alone, so a seed gives
// the same bits on every machine. Saved sweeps depend on the bits of `scramble` and `hashOfText`: never change those.

const MODULUS = 2 ** 31 - 1;
const MULTIPLIER = 48271;

/** The integers from 1 to MODULUS − 1, in the order of the minimal standard generator (Park and Miller 1988). */
function sequence(seed: number): () => number {
  let state = 1 + (Math.abs(seed) % (MODULUS - 1));
  return () => {
    state = (state * MULTIPLIER) % MODULUS;
    return state;
  };
}

/** Draws numbers in (0, 1). Nearby seeds give related sequences, so `scramble` a seed that counts up. */
export function randomNumbers(seed = 20_240_228): () => number {
  const next = sequence(seed);
  return () => next() / MODULUS;
}

/** Draws whole numbers from 0 to `bound` − 1. */
export function randomIntegers(seed: number): (bound: number) => number {
  const next = sequence(seed);
  return (bound) => next() % bound;
}

/** A bijection of 32-bit words in which every bit of the result depends on every bit of `word`: MurmurHash3's last step. */
export function scramble(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

/** A signed 32-bit hash of a text. */
export function hashOfText(text: string): number {
  let word = text.length;
  for (let i = 0; i < text.length; i++) word = scramble(word + text.charCodeAt(i) + 0x9e3779b9);
  return word;
}

/** A number in (0, 1) that depends on the name and the seed alone, and on no relation between names. */
export function randomForName(name: string, seed = 0): number {
  return ((hashOfText(`${seed} ${name}`) >>> 0) + 0.5) / 2 ** 32;
}

const DRAWN_AT_ONCE = 128;
const LAYERS = 256;
/** With the tail from here on, 256 layers of equal area cover exp(−x) exactly. */
const TAIL = 7.69711747013105;

/** The width of each layer from the lowest up, and then 0. The lowest is widened by the area of the tail. */
function layerWidths(): Float64Array {
  const widths = new Float64Array(LAYERS + 1);
  const area = (TAIL + 1) * Math.exp(-TAIL);
  widths.set([TAIL + 1, TAIL]);
  for (let k = 2; k < LAYERS; k++) widths[k] = -Math.log(Math.exp(-widths[k - 1]) + area / widths[k - 1]);
  return widths;
}

const WIDTHS = /* @__PURE__ */ layerWidths();

/** Long sequences for simulation, by xoshiro128** (Blackman and Vigna 2021). Each pair of a seed and an index has its own. */
export class RandomStream {
  /** Pairs of a waiting time with mean 1 and a uniform number, drawn ahead for a loop that is faster without calls. */
  readonly pairs = new Float64Array(DRAWN_AT_ONCE);
  /** How many entries of `pairs` are used up. */
  spent = DRAWN_AT_ONCE;
  private readonly words = new Int32Array(4);
  private readonly drawn = new Float64Array(DRAWN_AT_ONCE);
  private used = DRAWN_AT_ONCE;

  /** Starts a sequence. The seed is below 2⁵³ and the index below 2³². No two pairs give the same state. */
  restart(seed: number, index: number): void {
    const { words } = this;
    words.set([seed % 2 ** 32, Math.floor(seed / 2 ** 32), index, 1]);
    // Each step can be undone, and after three rounds every word depends on every bit.
    for (let k = 0; k < 12; k++) words[k % 4] = scramble(words[k % 4] + words[(k + 3) % 4] + 0x9e3779b9);
    this.used = DRAWN_AT_ONCE;
    this.spent = DRAWN_AT_ONCE;
  }

  /** Draws many numbers at once, so that the state stays in registers. */
  private fill(drawn: Float64Array): void {
    const { words } = this;
    let a = words[0];
    let b = words[1];
    let c = words[2];
    let d = words[3];
    for (let k = 0; k < DRAWN_AT_ONCE; k++) {
      const product = Math.imul(b, 5);
      const bits = Math.imul((product << 7) | (product >>> 25), 9);
      drawn[k] = (bits + 0.5) * 2 ** -32 + 0.5;
      const shifted = b << 9;
      c ^= a;
      d ^= b;
      b ^= c;
      a ^= d;
      c ^= shifted;
      d = (d << 11) | (d >>> 21);
    }
    words[0] = a;
    words[1] = b;
    words[2] = c;
    words[3] = d;
  }

  /** A number in (0, 1), with 32 random bits. */
  uniform(): number {
    if (this.used === DRAWN_AT_ONCE) {
      this.fill(this.drawn);
      this.used = 0;
    }
    return this.drawn[this.used++];
  }

  /** A waiting time with mean 1. */
  exponential(): number {
    return this.waitFrom(this.uniform());
  }

  refillPairs(): void {
    const { pairs } = this;
    this.fill(pairs);
    for (let k = 0; k < DRAWN_AT_ONCE; k += 2) pairs[k] = this.waitFrom(pairs[k]);
    this.spent = 0;
  }

  /** The ziggurat method (Marsaglia and Tsang 2000), which seldom needs a logarithm. */
  private waitFrom(uniform: number): number {
    const scaled = uniform * LAYERS;
    const layer = scaled | 0;
    const x = (scaled - layer) * WIDTHS[layer];
    return x < WIDTHS[layer + 1] ? x : this.nearEdge(layer, x);
  }

  /** About one draw in fifty falls in the tail, or in the part of a layer that the curve crosses. */
  private nearEdge(layer: number, x: number): number {
    if (layer === 0) return TAIL + this.exponential();
    const [bottom, top] = [Math.exp(-WIDTHS[layer]), Math.exp(-WIDTHS[layer + 1])];
    return bottom + this.uniform() * (top - bottom) < Math.exp(-x) ? x : this.exponential();
  }
}
