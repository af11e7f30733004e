import type { Engine } from "../../live/engine.ts";
import type { CalibrationState } from "./calibration.ts";
import type { Messages } from "./messages.ts";
import type { PlotContent } from "./plot-content.ts";
import type { SettingsState } from "./settings.ts";
import type { ViewState } from "./view-state.ts";

/** The state that all workspaces share. A component picks only the parts that it needs. */
export interface SharedState {
  readonly settings: SettingsState;
  readonly messages: Messages;
  readonly engine: Engine;
  readonly calibration: CalibrationState;
  readonly view: ViewState;
  readonly plot: PlotContent;
}
