/**
 * Checks the two rules for imports in src, type imports included:
 * - A folder imports only from the folders that come before it in `LAYERS`.
 * - No files or folders import each other in a circle, at any depth.
 */

import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { fileURLToPath } from "node:url";

const LAYERS = "fft dsp signals filter analysis measure formats charts api live web-audio devices ui host cli".split(
  " ",
);

const RELATIVE_IMPORT = /(?:\bfrom |\bimport ?\(?)"(\.[^"]+)"/g;

/**
 * Returns one sentence for each import that breaks the order of the folders, and one for each circle.
 * @param {Map<string, string>} sources The text of each file, by its path inside src.
 * @returns {string[]}
 */
export function importProblems(sources) {
  const problems = [];
  /** @type {Map<string, Map<string, string>>} For each file or folder, its neighbours that it imports, with an example. */
  const graph = new Map();
  for (const [file, text] of sources) {
    for (const [, specifier] of text.matchAll(RELATIVE_IMPORT)) {
      const imported = posix.join(posix.dirname(file), specifier);
      if (!sources.has(imported) || imported === file) continue;
      const [from, to] = neighbours(file, imported);
      if (LAYERS.includes(from) && LAYERS.indexOf(to) > LAYERS.indexOf(from)) {
        problems.push(`${file} imports ${imported}, but ${from} may not use ${to}.`);
      } else {
        graph.set(from, (graph.get(from) ?? new Map()).set(to, `${file} imports ${imported}`));
      }
    }
  }
  return [...problems, ...circles(graph)];
}

/**
 * Cuts two paths off where they part, which gives two entries of the same folder.
 * @param {string} first
 * @param {string} second
 */
function neighbours(first, second) {
  const paths = [first.split("/"), second.split("/")];
  const depth = paths[0].findIndex((name, i) => name !== paths[1][i]);
  return paths.map((path) => path.slice(0, depth + 1).join("/"));
}

/**
 * Searches the graph depth first, and describes each circle by the imports that make it.
 * @param {Map<string, Map<string, string>>} graph
 */
function circles(graph) {
  /** @type {string[]} */
  const found = [];
  const visited = new Set();
  /** @param {string[]} path */
  const visit = (path) => {
    const node = path[path.length - 1];
    const first = path.indexOf(node);
    if (first < path.length - 1) {
      const imports = path.slice(first, -1).map((from, i) => graph.get(from)?.get(path[first + i + 1]));
      found.push(`These imports form a circle: ${imports.join("; ")}.`);
    } else if (!visited.has(node)) {
      visited.add(node);
      for (const next of graph.get(node)?.keys() ?? []) visit([...path, next]);
    }
  };
  for (const node of graph.keys()) visit([node]);
  return found;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  process.chdir(fileURLToPath(new URL("../src", import.meta.url)));
  const files = readdirSync(".", { recursive: true, encoding: "utf8" }).filter((file) => /\.tsx?$/.test(file));
  const problems = importProblems(
    new Map(files.map((file) => [file.replaceAll("\\", "/"), readFileSync(file, "utf8")])),
  );
  for (const problem of problems) console.error(problem);
  process.exitCode = problems.length > 0 ? 1 : 0;
}
