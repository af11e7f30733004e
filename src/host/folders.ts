import { join } from "node:path";
import envPaths from "env-paths";

const paths = envPaths("earglass", { suffix: "" });

/** Where the operating system keeps a user's application data. */
export const DEFAULT_LIBRARY = paths.data;

/** The app window's own Chromium profile. It remembers the microphone permission, and can be deleted. */
export const BROWSER_PROFILE = join(paths.cache, "chromium");
