// What the shared test builders import from Vitest. The long pass removes its scratch folder by itself.
export function afterAll() {}
export function onTestFinished() {}
export const expect = undefined;
