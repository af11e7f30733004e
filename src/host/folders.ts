import { join } from "node:path";
import envPaths from "env-paths";

const paths = envPaths("earglass", { suffix: "" });

/** The default library folder: the place in which the operating system keeps a user's application data. */
export const DEFAULT_LIBRARY = paths.data;

/** The Chromium profile of the app window. The profile remembers the microphone permission, and is safe to delete. */
export const BROWSER_PROFILE = join(paths.cache, "chromium");
