/** A fault in what the user gave us. Its message is shown as it is, and the command exits with 2. */
export class InputError extends Error {
  override readonly name = "InputError";
}

const FILE_CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EISDIR: "it is a folder, not a file",
  ENOTDIR: "a part of the path is not a folder",
  ENOSPC: "no space left on the disk",
  EROFS: "the file system is read-only",
};

export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

export function errorMessage(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Words a failed file operation for the user. */
export function fileError(path: string, verb: "read" | "write", error: unknown): InputError {
  if (error instanceof InputError) return error;
  const cause = FILE_CAUSES[errorCode(error) ?? ""] ?? errorMessage(error);
  return new InputError(`${path}: cannot ${verb}: ${cause}`, { cause: error });
}
