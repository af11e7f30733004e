import { transferService } from "../../live/services/transfer.ts";
import { serve } from "../../live/worker-protocol.ts";

serve(self, transferService);
