import { measurementService } from "../../live/services/measurement.ts";
import { serve } from "../../live/worker-protocol.ts";

serve(self, measurementService);
