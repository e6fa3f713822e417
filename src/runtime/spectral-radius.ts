/**
 * The spectral radius of FV⁻¹, for m × m matrices stored row by row, which it overwrites. By Gelfand's formula it is
 * the limit of the k-th root of the size of the k-th power, and 60 squarings reach that limit for any matrix.
 */
export function spectralRadius(F: Float64Array, V: Float64Array, m: number): number {
  // Gauss–Jordan elimination turns F into V⁻¹F, which has the same eigenvalues.
  for (let k = 0; k < m; k++) {
    let best = k;
    for (let i = k; i < m; i++) if (Math.abs(V[i * m + k]) > Math.abs(V[best * m + k])) best = i;
    const pivot = V[best * m + k];
    for (const matrix of [F, V]) {
      const row = matrix.slice(best * m, best * m + m).map((x) => x / pivot);
      matrix.copyWithin(best * m, k * m, k * m + m).set(row, k * m);
    }
    for (let i = 0; i < m; i++) {
      const factor = V[i * m + k];
      if (i === k || factor === 0) continue;
      for (let j = 0; j < m; j++) {
        V[i * m + j] -= factor * V[k * m + j];
        F[i * m + j] -= factor * F[k * m + j];
      }
    }
  }
  let logarithm = 0;
  for (let round = 0; round < 60; round++) {
    const size = F.reduce((sum, x) => sum + Math.abs(x), 0);
    if (size === 0) return 0;
    logarithm += Math.log(size) / 2 ** round;
    for (let i = 0; i < m * m; i++) V[i] = F[i] / size;
    F.fill(0);
    for (let i = 0; i < m; i++) {
      for (let k = 0; k < m; k++) {
        const factor = V[i * m + k];
        if (factor !== 0) for (let j = 0; j < m; j++) F[i * m + j] += factor * V[k * m + j];
      }
    }
  }
  return Math.exp(logarithm);
}
