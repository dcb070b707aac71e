// lattice_kernel.py, operation for operation, for a browser: it has no numba, but compiles this.
(() => {
  // A function of its own, and with plain numbers, so that it is compiled once and well.
  function step(state, fish, cells, slot, constants, weights) {
    const r = constants[0], a = constants[1], b = constants[2], m = constants[3];
    const n = constants[4], d = constants[5], dt = constants[6];
    const wNow = weights[0], wSum = weights[1], wOldest = weights[2], wExpired = weights[3];
    let p = state[0], h = state[cells], pLeft = p, hLeft = h;
    for (let i = 0; i < cells; i++) {
      const right = i + 1 < cells ? i + 1 : i;
      const pRight = state[right], hRight = state[cells + right];
      const total = state[2 * cells + i], oldest = state[slot + i];
      const g = (a * p) / (1 + b * p);
      const mean = wNow * g + wSum * total + wOldest * oldest + wExpired * state[3 * cells + i];
      const caught = (fish[i] * n * h) / (n * n + h * h);
      const pNew = p + dt * (r * p * (1 - p) - g * h + d * (pLeft + pRight - 2 * p));
      const hNew = h + dt * ((mean - m - caught) * h + d * (hLeft + hRight - 2 * h));
      if (!(pNew >= 0 && hNew >= 0)) return false;
      state[i] = pNew;
      state[cells + i] = hNew;
      state[2 * cells + i] = total + (g - oldest);
      state[3 * cells + i] = oldest;
      state[slot + i] = g;
      pLeft = p, hLeft = h, p = pRight, h = hRight;
    }
    return true;
  }

  function steps(state, fish, constants, weights, first, last, places, saved, count) {
    const cells = fish.length, ringLength = state.length / cells - 4;
    const isDue = (now) => count < places.length && places[count] <= now + 1;
    for (let now = first; now < last; now++) {
      const old = isDue(now) && state.slice(0, 2 * cells);
      if (!step(state, fish, cells, (4 + (now % ringLength)) * cells, constants, weights)) return now;
      for (; isDue(now); count++) {
        const share = places[count] - now;
        for (let i = 0; i < 2 * cells; i++) {
          const row = i < cells ? count : places.length + count - 1;
          saved[row * cells + i] = (1 - share) * old[i] + share * state[i];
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
