// lattice_kernel.py, operation for operation, for a browser: it has no numba, but compiles this.
(() => {
  function steps(state, fish, constants, weights, first, last, places, saved, count) {
    const [r, a, b, m, n, d, dt] = constants;
    const [wNow, wSum, wOldest, wExpired] = weights;
    const cells = fish.length;
    const ringLength = state.length / cells - 4;
    const [p, h, total, expired] = [0, 1, 2, 3].map((row) => state.subarray(row * cells));
    const pOld = new Float64Array(cells + 2);
    const hOld = new Float64Array(cells + 2);
    for (let step = first; step < last; step++) {
      for (let i = 0; i < cells; i++) {
        pOld[i + 1] = p[i];
        hOld[i + 1] = h[i];
      }
      pOld[0] = p[0];
      hOld[0] = h[0];
      pOld[cells + 1] = p[cells - 1];
      hOld[cells + 1] = h[cells - 1];
      const slot = (4 + (step % ringLength)) * cells;
      for (let i = 0; i < cells; i++) {
        const x = pOld[i + 1], y = hOld[i + 1], oldest = state[slot + i];
        const g = (a * x) / (1 + b * x);
        const mean = wNow * g + wSum * total[i] + wOldest * oldest + wExpired * expired[i];
        const caught = (fish[i] * n * y) / (n * n + y * y);
        const pNew = x + dt * (r * x * (1 - x) - g * y + d * (pOld[i] + pOld[i + 2] - 2 * x));
        const hNew = y + dt * ((mean - m - caught) * y + d * (hOld[i] + hOld[i + 2] - 2 * y));
        if (!(pNew >= 0 && hNew >= 0)) return step;
        total[i] += g - oldest;
        expired[i] = oldest;
        state[slot + i] = g;
        p[i] = pNew;
        h[i] = hNew;
      }
      for (; count < places.length && places[count] <= step + 1; count++) {
        const share = places[count] - step;
        for (let i = 0; i < cells; i++) {
          saved[count * cells + i] = (1 - share) * pOld[i + 1] + share * p[i];
          saved[(places.length + count) * cells + i] = (1 - share) * hOld[i + 1] + share * h[i];
        }
      }
    }
    return last;
  }

  // The arrays are Python's own memory, lent for the call.
  return (...given) => {
    const lent = given.map((item) => item.getBuffer?.("f64"));
    try {
      return steps(...given.map((item, at) => lent[at]?.data ?? item));
    } finally {
      lent.forEach((buffer) => buffer?.release());
    }
  };
})();
