export interface Dropped {
  readonly path: string;
  readonly contents: File;
}

/** The files of a drop, with all that is in its folders. Call it during the event, after which its items are gone. */
export async function filesOf({ items }: DataTransfer): Promise<Dropped[]> {
  const found = Array.from(items, (item) => {
    const entry = item.webkitGetAsEntry();
    const file = item.getAsFile();
    if (entry?.isDirectory) return filesBelow(entry);
    return file ? [{ path: file.name, contents: file }] : [];
  });
  return (await Promise.all(found)).flat();
}

async function filesBelow(entry: FileSystemEntry): Promise<Dropped[]> {
  if (entry.isFile) {
    // A file that has gone, or a broken link, is no reason to lose the rest.
    return new Promise((resolve) =>
      (entry as FileSystemFileEntry).file(
        (contents) => resolve([{ path: entry.fullPath, contents }]),
        () => resolve([]),
      ),
    );
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const found: Promise<Dropped[]>[] = [];
  // A folder is read a hundred entries at a time.
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve) => reader.readEntries(resolve, () => resolve([])));
    if (batch.length === 0) return (await Promise.all(found)).flat();
    found.push(...batch.map(filesBelow));
  }
}
