// WGSL for the functions of `evaluate` whose built-in forms go wrong on ordinary numbers: the
// language defines them by formulas that overflow or cancel, and only on part of their range.

/** The first 192 bits of 1 / 2π, after a word of zeros. */
const TURNS = [0, 0x28be60db, 0x9391054a, 0x7f09d5f4, 0x7d4d3770, 0x36d8a566, 0x4f10e410];

/** Three words of it from `at` on. Indexing an array would be slower. */
const TURNS_AT = [0, 1, 2, 3, 4].map((index) => `vec3u(${TURNS.slice(index, index + 3).join()})`)
  .reduce((earlier, words, index) => `select(${earlier}, ${words}, at == ${index}u)`);

const FUNCTIONS: Record<string, string> = {
  // A driver may assume that no float is NaN, but it cannot assume that of bits.
  size_bits: `(x: f32) -> u32 { return bitcast<u32>(x) & 0x7fffffffu; }`,
  is_nan: `(x: f32) -> bool { return size_bits(x) > 0x7f800000u; }`,
  not_a_number: `(x: f32) -> f32 { return bitcast<f32>(bitcast<u32>(x) | 0x7fc00000u); }`,
  with_sign: `(x: f32, like: f32) -> f32 {
    return bitcast<f32>(size_bits(x) | (bitcast<u32>(like) & 0x80000000u));
  }`,
  mantissa: `(bits: u32) -> u32 {
    return (bits & 0x7fffffu) | select(0u, 0x800000u, bits >= 0x800000u);
  }`,

  strict_min: `(a: f32, b: f32) -> f32 {
    if (is_nan(a) || is_nan(b)) { return not_a_number(a); }
    return select(select(b, a, a < b), bitcast<f32>(bitcast<u32>(a) | bitcast<u32>(b)), a == b);
  }`,
  strict_max: `(a: f32, b: f32) -> f32 {
    if (is_nan(a) || is_nan(b)) { return not_a_number(a); }
    return select(select(b, a, a > b), bitcast<f32>(bitcast<u32>(a) & bitcast<u32>(b)), a == b);
  }`,
  strict_sign: `(x: f32) -> f32 {
    return select(with_sign(1.0, x), x, size_bits(x) == 0u || is_nan(x));
  }`,

  // Long division of the mantissas, eight bits at a time.
  strict_mod: `(x: f32, y: f32) -> f32 {
    let a = size_bits(x);
    let b = size_bits(y);
    if (b == 0u || a >= 0x7f800000u || is_nan(y)) { return not_a_number(x); }
    if (a < b) { return x; }
    let low = max(b >> 23u, 1u);
    let divisor = mantissa(b);
    var rest = mantissa(a) % divisor;
    for (var left = max(a >> 23u, 1u) - low; left > 0u; left -= min(left, 8u)) {
      rest = (rest << min(left, 8u)) % divisor;
    }
    if (rest == 0u) { return with_sign(0.0, x); }
    let shift = min(countLeadingZeros(rest) - 8u, low - 1u);
    return with_sign(bitcast<f32>(((low - 1u - shift) << 23u) + (rest << shift)), x);
  }`,

  // Small whole powers are products, which are exact where the result can be.
  strict_pow: `(x: f32, y: f32) -> f32 {
    if (size_bits(y) == 0u) { return 1.0; }
    if (is_nan(x) || is_nan(y)) { return not_a_number(x); }
    let whole = y == trunc(y);
    let odd = whole && y != 2.0 * trunc(y / 2.0);
    let size = abs(x);
    let infinity = bitcast<f32>((bitcast<u32>(x) | 0x7f800000u) & 0x7f800000u);
    var result = 1.0;
    if (size_bits(x) == 0u || size_bits(x) == 0x7f800000u) {
      result = select(0.0, infinity, (size > 1.0) == (y > 0.0));
    } else if (size_bits(y) == 0x7f800000u) {
      if (size == 1.0) { return not_a_number(x); }
      result = select(0.0, infinity, (size > 1.0) == (y > 0.0));
    } else if (x < 0.0 && !whole) {
      return not_a_number(x);
    } else if (whole && abs(y) <= 64.0) {
      var square = size;
      for (var left = u32(abs(y)); left > 0u; left >>= 1u) {
        if ((left & 1u) == 1u) { result *= square; }
        square *= square;
      }
      if (y < 0.0) { result = 1.0 / result; }
    } else if (y == 0.5) {
      result = sqrt(size);
    } else {
      result = exp2(y * strict_log2(size));
    }
    return select(result, with_sign(result, x), odd);
  }`,

  // The built-in logarithms promise only an absolute error near 1.
  log_near_one: `(x: f32) -> f32 {
    let s = (x - 1.0) / (x + 1.0);
    let z = s * s;
    return 2.0 * s * (1.0 + z * (1.0 / 3.0 + z * (0.2 + z * (1.0 / 7.0 + z / 9.0))));
  }`,
  strict_log2: `(x: f32) -> f32 {
    let bits = bitcast<u32>(x);
    if (is_nan(x) || bits > 0x80000000u) { return not_a_number(x); }
    if (bits == 0x7f800000u) { return x; }
    if (size_bits(x) == 0u) { return bitcast<f32>(bits | 0xff800000u); }
    if (bits < 0x800000u) { return log2(f32(bits)) - 149.0; }
    let power = (i32(bits) - 0x3f3504f3) >> 23u;
    return f32(power) + log_near_one(bitcast<f32>(i32(bits) - (power << 23u))) * ${Math.LOG2E};
  }`,
  strict_log: `(x: f32) -> f32 { return strict_log2(x) * ${Math.LN2}; }`,
  strict_log10: `(x: f32) -> f32 {
    let result = strict_log2(x) * ${Math.LOG10E / Math.LOG2E};
    let whole = round(result);
    return select(result, whole, abs(whole) <= 10.0 && x == strict_pow(10.0, whole));
  }`,

  strict_exp: `(x: f32) -> f32 { return select(exp(x), x, is_nan(x)); }`,
  strict_sinh: `(x: f32) -> f32 {
    let z = x * x;
    if (abs(x) < 0.5) { return x * (1.0 + z / 6.0 * (1.0 + z / 20.0 * (1.0 + z / 42.0))); }
    let root = exp(0.5 * abs(x));
    return select(with_sign(0.5 * root * (root - 1.0 / (root * root * root)), x), x, is_nan(x));
  }`,
  strict_cosh: `(x: f32) -> f32 {
    let root = exp(0.5 * abs(x));
    return select(0.5 * root * (root + 1.0 / (root * root * root)), x, is_nan(x));
  }`,
  strict_tanh: `(x: f32) -> f32 {
    if (is_nan(x)) { return x; }
    if (abs(x) > 10.0) { return with_sign(1.0, x); }
    return clamp(strict_sinh(x) / strict_cosh(x), -1.0, 1.0);
  }`,

  // The angle in 2^32 parts of a turn: its mantissa times the bits of 1 / 2π that matter.
  turns: `(x: f32) -> u32 {
    let first = (size_bits(x) >> 23u) - 118u;
    let at = first / 32u;
    let shift = first % 32u;
    let words = ${TURNS_AT};
    let high = (words.x << shift) | (words.y >> 1u >> (31u - shift));
    let low = (words.y << shift) | (words.z >> 1u >> (31u - shift));
    let m = mantissa(size_bits(x));
    let middle = (m >> 16u) * (low & 0xffffu) + (m & 0xffffu) * (low >> 16u);
    let carry = select(0u, 0x10000u, middle < (m >> 16u) * (low & 0xffffu));
    let parts = m * high + (m >> 16u) * (low >> 16u) + (middle >> 16u) + carry;
    return select(parts, 0u - parts, x < 0.0);
  }`,
  // The sine and the cosine. The built-in ones promise three decimals, and only from -π to π.
  sin_cos: `(x: f32) -> vec2f {
    if (size_bits(x) >= 0x7f800000u) { return vec2f(not_a_number(x)); }
    var quarter = 0u;
    var r = x;
    if (abs(x) > 0.78) {
      let parts = turns(x);
      quarter = (parts + 0x20000000u) >> 30u;
      r = (f32(bitcast<i32>(parts - (quarter << 30u))) + 0.5) * ${2 * Math.PI / 2 ** 32};
    }
    let z = r * r;
    let s = r * (1.0 - z / 6.0 * (1.0 - z / 20.0 * (1.0 - z / 42.0 * (1.0 - z / 72.0))));
    let c = 1.0 - z / 2.0 * (1.0 - z / 12.0 * (1.0 - z / 30.0 * (1.0 - z / 56.0)));
    let pair = select(vec2f(s, c), vec2f(c, -s), (quarter & 1u) == 1u);
    return select(pair, -pair, quarter >= 2u);
  }`,
  strict_sin: `(x: f32) -> f32 { return sin_cos(x).x; }`,
  strict_cos: `(x: f32) -> f32 { return sin_cos(x).y; }`,
  strict_tan: `(x: f32) -> f32 { let pair = sin_cos(x); return pair.x / pair.y; }`,

  strict_atan2: `(y: f32, x: f32) -> f32 {
    if (is_nan(x) || is_nan(y)) { return not_a_number(x); }
    let steep = abs(y) > abs(x);
    var t = select(abs(y) / abs(x), abs(x) / abs(y), steep);
    if (size_bits(x) == size_bits(y)) { t = select(1.0, 0.0, size_bits(x) == 0u); }
    let far = t > 0.41421356;
    t = select(t, (t - 1.0) / (t + 1.0), far);
    var series = 0.0;
    for (var term = 17.0; term > 0.0; term -= 2.0) { series = 1.0 / term - t * t * series; }
    var angle = t * series + select(0.0, ${Math.PI / 4}, far);
    if (steep) { angle = ${Math.PI / 2} - angle; }
    if (bitcast<i32>(x) < 0) { angle = ${Math.PI} - angle; }
    return with_sign(angle, y);
  }`,
  strict_atan: `(x: f32) -> f32 { return strict_atan2(x, 1.0); }`,
  other_leg: `(x: f32) -> f32 {
    return select(sqrt((1.0 - x) * (1.0 + x)), not_a_number(x), abs(x) > 1.0);
  }`,
  strict_asin: `(x: f32) -> f32 { return strict_atan2(x, other_leg(x)); }`,
  strict_acos: `(x: f32) -> f32 { return strict_atan2(other_leg(x), x); }`,
};

/** The name of our own form of a function for floats, or else the built-in one's. */
export function getFloatFunction(name: string): string {
  return `strict_${name}` in FUNCTIONS ? `strict_${name}` : name;
}

/** The definitions that `code` needs. */
export function collectDefinitions(code: string): string {
  const texts = new Set([code]);
  for (const text of texts) {
    for (const [, name] of text.matchAll(/(\w+)\(/g)) {
      if (Object.hasOwn(FUNCTIONS, name!)) texts.add(`fn ${name}${FUNCTIONS[name!]}`);
    }
  }
  return [...texts].slice(1).join("\n");
}
