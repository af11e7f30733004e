import { analysisService } from "../../live/services/analysis.ts";
import { serve } from "../../live/worker-protocol.ts";

serve(self, analysisService());
