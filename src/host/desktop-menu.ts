/** Earglass's entry in the desktop's application menu. The entry is installed for the current user only. */

import { execFileSync } from "node:child_process";
import { chmod } from "node:fs/promises";
import { homedir } from "node:os";
import { join } from "node:path";
import { saveFile } from "./save-file.ts";

export interface MenuEntry {
  /** Every file or folder that `add` creates. Deleting them removes the entry. */
  readonly paths: readonly string[];
  add(command: readonly string[], icon: Buffer): Promise<void>;
}

export function menuEntry(platform = process.platform, env = process.env): MenuEntry {
  if (platform === "darwin") return macApplication(join(homedir(), "Applications/Earglass.app"));
  if (platform === "win32") return windowsShortcut(env.APPDATA ?? homedir());
  return desktopEntry(env.XDG_DATA_HOME || join(homedir(), ".local/share"));
}

/** Follows freedesktop.org's Desktop Entry Specification. */
function desktopEntry(data: string): MenuEntry {
  const paths = [join(data, "applications/earglass.desktop"), join(data, "icons/earglass.png")];
  const escaped = (text: string) => text.replaceAll("\\", "\\\\").replaceAll("\n", "\\n");
  const argument = (text: string) => escaped(`"${text.replace(/["`$\\]/g, "\\$&").replaceAll("%", "%%")}"`);
  return {
    paths,
    async add(command, icon) {
      const lines = [
        "[Desktop Entry]",
        "Type=Application",
        "Name=Earglass",
        "GenericName=Spectrum analyzer",
        "Comment=See, filter and measure sound",
        `Exec=${command.map(argument).join(" ")} %f`,
        `Icon=${escaped(paths[1])}`,
        "Categories=AudioVideo;Audio;",
      ];
      await saveFile(paths[1], icon);
      await saveFile(paths[0], `${lines.join("\n")}\n`);
    },
  };
}

function macApplication(bundle: string): MenuEntry {
  const properties = {
    CFBundleName: "Earglass",
    CFBundleExecutable: "earglass",
    CFBundleIconFile: "earglass.icns",
    CFBundlePackageType: "APPL",
    NSMicrophoneUsageDescription: "Earglass shows the spectrum of what the microphone hears.",
  };
  const icnsChunk = (type: string, body: Buffer) => {
    const header = Buffer.from(`${type}    `);
    header.writeUInt32BE(8 + body.length, 4);
    return Buffer.concat([header, body]);
  };
  return {
    paths: [bundle],
    async add(command, icon) {
      const pairs = Object.entries(properties).map(([key, value]) => `<key>${key}</key><string>${value}</string>`);
      const program = join(bundle, "Contents/MacOS/earglass");
      await saveFile(
        join(bundle, "Contents/Info.plist"),
        `<?xml version="1.0"?>\n<plist version="1.0"><dict>${pairs.join("")}</dict></plist>\n`,
      );
      await saveFile(join(bundle, "Contents/Resources/earglass.icns"), icnsChunk("icns", icnsChunk("ic08", icon)));
      await saveFile(
        program,
        `#!/bin/sh\nexec ${command.map((text) => `'${text.replaceAll("'", "'\\''")}'`).join(" ")}\n`,
      );
      await chmod(program, 0o755);
    },
  };
}

function windowsShortcut(data: string): MenuEntry {
  const paths = [join(data, "Microsoft/Windows/Start Menu/Programs/Earglass.lnk"), join(data, "earglass.ico")];
  // The paths are passed in environment variables, so that PowerShell never parses one as a command.
  const script = `$link = (New-Object -ComObject WScript.Shell).CreateShortcut($env:LINK); $link.TargetPath = $env:PROGRAM
    $link.Arguments = $env:ARGUMENTS; $link.IconLocation = $env:ICON; $link.WindowStyle = 7; $link.Save()`;
  return {
    paths,
    async add([program, ...args], icon) {
      // The header of an ICO file that holds a single PNG image.
      const header = Buffer.from("00000100010000000000010020000000000016000000", "hex");
      header.writeUInt32LE(icon.length, 14);
      await saveFile(paths[1], Buffer.concat([header, icon]));
      const variables = {
        LINK: paths[0],
        ICON: paths[1],
        PROGRAM: program,
        ARGUMENTS: args.map((text) => `"${text}"`).join(" "),
      };
      execFileSync("powershell", ["-NoProfile", "-Command", script], { env: { ...process.env, ...variables } });
    },
  };
}
