import { filterService } from "../../live/services/filter.ts";
import { serve } from "../../live/worker-protocol.ts";

serve(self, filterService());
