const tasks: Set<() => void> = new Set();
let isListening = false;

/** Runs `task` when the process exits, unless the returned function is called first. */
export function onExit(task: () => void): () => void {
  if (!isListening) process.on("exit", runExitTasks);
  isListening = true;
  tasks.add(task);
  return () => void tasks.delete(task);
}

export function runExitTasks(): void {
  for (const task of tasks) {
    tasks.delete(task);
    try {
      task();
    } catch {
      // The process is ending, and the other tasks must still run.
    }
  }
}
