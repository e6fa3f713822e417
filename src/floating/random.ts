// Everything that looks random in episym comes from here. It uses integer arithmetic alone, so a seed gives the same
// bits on every machine. Saved sweeps depend on the bits of `scramble` and `hashOfText`: never change those.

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

const rotated = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));

/** Long sequences for simulation, by xoshiro128** (Blackman and Vigna 2021). Each pair of a seed and an index has its own. */
export class RandomStream {
  private readonly words = new Int32Array(4);

  /** Starts a sequence. The seed is below 2⁵³ and the index below 2³². No two pairs give the same state. */
  restart(seed: number, index: number): void {
    const { words } = this;
    words.set([seed % 2 ** 32, Math.floor(seed / 2 ** 32), index, 1]);
    // Each step can be undone, and after three rounds every word depends on every bit.
    for (let k = 0; k < 12; k++) words[k % 4] = scramble(words[k % 4] + words[(k + 3) % 4] + 0x9e3779b9);
  }

  /** 32 random bits, as a signed integer. */
  word(): number {
    const { words } = this;
    const first = words[0];
    const second = words[1];
    const third = words[2] ^ first;
    const fourth = words[3] ^ second;
    words[0] = first ^ fourth;
    words[1] = second ^ third;
    words[2] = third ^ (second << 9);
    words[3] = rotated(fourth, 11);
    return Math.imul(rotated(Math.imul(second, 5), 7), 9);
  }

  /** A number in (0, 1), with 52 random bits. */
  uniform(): number {
    return ((this.word() >>> 6) * 2 ** 26 + (this.word() >>> 6) + 0.5) * 2 ** -52;
  }

  /** A waiting time with mean 1. */
  exponential(): number {
    return -Math.log(this.uniform());
  }
}
