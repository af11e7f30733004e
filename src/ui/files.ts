/** The ways in which a file reaches the page. */

export function pickFiles(accept: string, onPick: (file: File) => void): void {
  const input = Object.assign(document.createElement("input"), { type: "file", accept });
  input.addEventListener("change", () => {
    for (const file of input.files ?? []) onPick(file);
  });
  input.click();
}

export function acceptDrops(onDrop: (file: File) => void): void {
  const highlight = (on: boolean) => document.body.classList.toggle("dropping", on);
  addEventListener("dragover", (event) => {
    event.preventDefault();
    highlight(event.dataTransfer?.types.includes("Files") ?? false);
  });
  addEventListener("dragleave", () => highlight(false));
  addEventListener("drop", (event) => {
    event.preventDefault();
    highlight(false);
    for (const file of event.dataTransfer?.files ?? []) onDrop(file);
  });
}
