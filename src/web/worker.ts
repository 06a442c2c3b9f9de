// The worker that a player starts when it is given none.
import { open } from "../index.ts";
import { servePlayer } from "./decoder.ts";

servePlayer(open);
