import fc from "fast-check";

export const SEED = Number(process.env.HEDDLE_SEED ?? 2026);

/** How many cases to try: `usual` in an everyday run, more when HEDDLE_FUZZ asks for them. */
export const scaled = (usual) => Math.ceil(usual * Number(process.env.HEDDLE_FUZZ ?? 1));

export const checkProperty = (property, runs) => fc.assert(property, { seed: SEED, numRuns: scaled(runs) });

export const sample = (arbitrary, count, salt = 0) => fc.sample(arbitrary, { seed: SEED + salt, numRuns: count });
