export const EXIT_CODES = { pass: 0, fail: 1, couldNotRun: 2, inconclusive: 3 } as const;
